#include "sim/devices/de1soc/ps2_keyboard.h"

#include "sim/devices/de1soc/scan_codes.h"
#include "sim/devices/de1soc/timing.h"
#include "sim/kernel/bits.h"

#include <bit>
#include <utility>

namespace tonebench::de1soc {

namespace {

enum Command : uint8_t {
    SetLights = 0xed,
    Echo = 0xee,
    ChooseSet = 0xf0,
    Identify = 0xf2,
    SetTypematic = 0xf3,
    Enable = 0xf4,
    Disable = 0xf5,
    SetDefaults = 0xf6,
    Resend = 0xfe,
    Reset = 0xff,
};

constexpr uint8_t kAcknowledge = 0xfa;
constexpr uint8_t kSelfTestPassed = 0xaa;
/// After 500 ms, 10.9 times a second.
constexpr uint32_t kDefaultTypematic = 0x2b;
constexpr uint32_t kFrameBits = 11;

/// A start bit, the data, odd parity and a stop bit.
uint32_t frameOf(uint8_t byte) {
    return uint32_t{byte} << 1 | (std::popcount(byte) % 2 == 0 ? 1U << 9 : 0) | 1U << 10;
}

/// The lines are open collector.
Drive driveOf(bool high) {
    return high ? Drive::PullUp : Drive::Low;
}

} // namespace

Ps2Keyboard::Ps2Keyboard(System& system, std::function<void(uint8_t)> toHost)
    : system_(system), toHost_(std::move(toHost)), clockNet_(system.savedState(), "PS2_CLK"),
      dataNet_(system.savedState(), "PS2_DAT"), clock_(clockNet_, Drive::PullUp),
      data_(dataNet_, Drive::PullUp),
      wire_(system.scheduler(), "keyboard wire", [this] { halfBit(); }),
      repeat_(system.scheduler(), "keyboard repeat", [this] { repeatKey(); }),
      selfTest_(system.scheduler(), "keyboard self-test", [this] {
          state_.scanning = 1;
          state_.lights = 0;
          send({kSelfTestPassed});
      }) {
    system.savedState().add("keyboard", bytesOf(state_));
    system.addPin(clockNet_.name(), clockNet_);
    system.addPin(dataNet_.name(), dataNet_);
}

void Ps2Keyboard::reset() {
    state_ = {};
    state_.lastSent = kSelfTestPassed;
    state_.typematic = kDefaultTypematic;
    state_.scanning = 1;
    for (Event* event : {&wire_, &repeat_, &selfTest_})
        event->cancel();
    clock_.set(driveOf(true));
    data_.set(driveOf(true));
}

/// Only the key that was pressed last repeats.
void Ps2Keyboard::setKey(size_t key, bool pressed) {
    if (state_.scanning == 0)
        return;
    send(pressed ? ps2Keys()[key].make() : ps2Keys()[key].release());
    if (pressed) {
        state_.repeating = key;
        repeat_.scheduleIn((1 + bitField(state_.typematic, 5, 2)) * timing::kRepeatDelayStep);
    } else if (key == state_.repeating) {
        repeat_.cancel();
    }
}

void Ps2Keyboard::repeatKey() {
    if (state_.outgoing.empty())
        send(ps2Keys()[state_.repeating].repeat());
    const Time steps = (8 + bitField(state_.typematic, 0, 3)) << bitField(state_.typematic, 3, 2);
    repeat_.scheduleIn(steps * timing::kRepeatPeriodStep);
}

void Ps2Keyboard::send(const std::vector<uint8_t>& bytes) {
    if (bytes.size() > state_.outgoing.space())
        return;
    for (const uint8_t byte : bytes)
        state_.outgoing.push(byte);
    if (!wire_.pending())
        wire_.scheduleIn(0);
}

/// The host breaks into a byte of the keyboard's, which is sent again later.
void Ps2Keyboard::command(uint8_t byte) {
    state_.commands.push(byte);
    if (state_.line != Line::FromHost)
        startFrame();
}

void Ps2Keyboard::startFrame() {
    state_.halfBits = 0;
    if (!state_.commands.empty()) {
        state_.line = Line::FromHost;
        state_.frame = frameOf(state_.commands.front());
        clock_.set(driveOf(false));
        wire_.scheduleIn(timing::kPs2RequestToSend);
    } else if (!state_.outgoing.empty()) {
        state_.line = Line::ToHost;
        state_.frame = frameOf(state_.outgoing.front());
        halfBit();
    }
}

/// Each bit is put out while the clock is high, and holds while it is low. The keyboard answers
/// the host's frame with one more bit, which is low.
void Ps2Keyboard::halfBit() {
    if (state_.line == Line::Free)
        return startFrame();
    const uint32_t bits = state_.line == Line::ToHost ? kFrameBits : kFrameBits + 1;
    const uint32_t half = state_.halfBits++;
    clock_.set(driveOf(half % 2 == 0));
    if (half == 2 * bits)
        return endFrame();
    data_.set(driveOf(bitIsSet(state_.frame, half / 2)));
    wire_.scheduleIn(timing::kPs2HalfBit);
}

void Ps2Keyboard::endFrame() {
    data_.set(driveOf(true));
    wire_.scheduleIn(timing::kPs2ByteGap);
    if (std::exchange(state_.line, Line::Free) == Line::FromHost)
        return obey(state_.commands.pop());
    state_.lastSent = state_.outgoing.pop();
    toHost_(state_.lastSent);
}

void Ps2Keyboard::restoreDefaults() {
    state_.typematic = kDefaultTypematic;
    repeat_.cancel();
}

void Ps2Keyboard::obey(uint8_t byte) {
    const uint32_t waiting = std::exchange(state_.awaitingArgument, 0);
    if (waiting != 0 && byte < SetLights)
        return takeArgument(waiting, byte);
    if (byte == Resend)
        return send({static_cast<uint8_t>(state_.lastSent)});
    if (byte == Echo)
        return send({Echo});
    if (byte < SetLights || byte == 0xef || byte == 0xf1)
        return send({Resend});

    if (byte == Reset || (byte >= Enable && byte <= SetDefaults))
        state_.outgoing.clear();
    send({kAcknowledge});
    switch (byte) {
    case SetLights:
    case ChooseSet:
    case SetTypematic: state_.awaitingArgument = byte; break;
    case Identify: send({0xab, 0x83}); break;
    case Enable: state_.scanning = 1; break;
    case SetDefaults: restoreDefaults(); break;
    case Reset:
        state_.lights = 7;
        selfTest_.scheduleIn(timing::kKeyboardSelfTest);
        [[fallthrough]];
    case Disable:
        state_.scanning = 0;
        restoreDefaults();
        break;
    default: break; // The others matter only in scan code set 3.
    }
}

void Ps2Keyboard::takeArgument(uint8_t command, uint8_t argument) {
    constexpr uint8_t kOurSet = 2;
    send({kAcknowledge});
    if (command == SetLights)
        state_.lights = argument & 7;
    else if (command == SetTypematic)
        state_.typematic = argument;
    else if (argument == 0)
        send({kOurSet});
    else if (argument != kOurSet)
        system_.diagnostics().warn(Blame::NotModelled,
                                   "the keyboard is asked for another scan code set, but only set "
                                   "2 is modelled");
}

} // namespace tonebench::de1soc
