#include "sim/rtl/user_peripheral.h"

#include "sim/kernel/bits.h"
#include "sim/kernel/error.h"

#include <cmath>

namespace tonebench::rtl {
namespace {

/// The most work that a wrong guess can waste, in cycles.
constexpr Cycles kFarthest = 4096;
/// Running ahead starts with a copy of the state, which pays only over enough cycles.
constexpr Cycles kNearest = 4;
constexpr size_t kBytesForACycle = 1024;
constexpr unsigned kAllLanes = 0xf;

} // namespace

RegisterWindow::RegisterWindow(uint32_t bytes) {
    for (uint32_t offset = 0; offset < bytes; offset += 4)
        rows_.push_back({names_.emplace_back(fmt::format("R{:02X}", offset)), offset});
}

uint32_t UserPeripheral::windowOf(const Design& design) {
    for (const Design::Variable& variable : design.variables)
        if (variable.name == "address")
            return 1U << variable.bits;
    return 4;
}

UserPeripheral::UserPeripheral(System& system, const std::string& name,
                               std::unique_ptr<Design> design, const Socket& socket,
                               std::function<void()> changed)
    : RegisterWindow(windowOf(*design)),
      Peripheral(system, name, RegisterWindow::rows_, socket.clock),
      circuit_(system.savedState(), name, std::move(design)),
      trace_(system, name, circuit_.design()),
      nearest_(kNearest +
               std::min(stateBytesOf(circuit_.design()) / kBytesForACycle, kFarthest / 2)),
      irq_(circuit_.port("irq")), pinsIn_(circuit_.port("pins_in")),
      pinsOut_(circuit_.port("pins_out")), pinsDrive_(circuit_.port("pins_drive")),
      left_(circuit_.port("audio_left")), right_(circuit_.port("audio_right")),
      divider_(circuit_.design().clockDivider), socketClock_(*socket.clock),
      socketWaits_(*socket.waitStates), clock_(system.scheduler(), name),
      changed_(std::move(changed)), next_(clock_, name, [this] {
          catchUp();
          plan();
      }) {
    // Not by keep(), whose bytes the debugger puts back on their own. No transfer counts as idle
    // anyway, since each asks the time.
    system.savedState().add(name, bytesOf(state_));
    retime();
    socket.clock->onChange([this] { retime(); });
    for (Net* net : socket.pins) {
        if (pins_.size() < pinsIn_.bits())
            net->onChange([this](bool) {
                if (publishing_)
                    return;
                catchUp();
                interruptPlan();
            });
        pins_.emplace_back(*net);
    }
    system.savedState().beforeSave([this] { takeBack(); });
    system.savedState().afterRestore([this] {
        if (std::exchange(ahead_, 0) != 0)
            circuit_.design().messages = {};
    });

    Design& instance = circuit_.design();
    instance.picoseconds = [this] { return clock_.timeOf(state_.cycle + ahead_); };
    state_.cycle = clock_.cycles();
    latchPins();
    circuit_.settle();
    circuit_.reset();
    if (!instance.messages.failure.empty())
        throw InputError("the Verilog module {} cannot start: {}; correct it", name,
                         instance.messages.failure);
    next_.scheduleAt(state_.cycle);
}

void UserPeripheral::reset() {
    catchUp();
    circuit_.reset();
    interruptPlan();
}

StereoLevel UserPeripheral::level() const {
    constexpr float kFullScale = 32768;
    return {state_.published.left / kFullScale, state_.published.right / kFullScale};
}

uint32_t UserPeripheral::readRegister(uint32_t offset) {
    return transfer(Direction::Read, offset, 0, kAllLanes);
}

void UserPeripheral::writeRegister(uint32_t offset, uint32_t value) {
    transfer(Direction::Write, offset, value, kAllLanes);
}

void UserPeripheral::writeNarrow(uint32_t offset, uint32_t value, unsigned size) {
    if (circuit_.port("byte_enable").bits() == 0)
        return Peripheral::writeNarrow(offset, value, size);
    const unsigned lane =
        system().bus().byteOrder() == ByteOrder::Big ? 4 - size - offset % 4 : offset % 4;
    transfer(Direction::Write, offset & ~3U, value << 8 * lane, lowMask(size) << lane);
}

/// A transfer takes the next edge at once. What that edge does is published when its time comes.
uint32_t UserPeripheral::transfer(Direction direction, uint32_t offset, uint32_t value,
                                  unsigned lanes) {
    if (divider_ != 1)
        retime(); // A board may change its wait states after its clock.
    catchUp();
    publish(); // In case the last transfer's edge is still to come.
    const uint32_t result = circuit_.beginTransfer(direction, offset, value, lanes);
    trace_.tell();
    ++state_.cycle;
    circuit_.endTransfer();
    interruptPlan();
    return result;
}

/// A transfer holds the processor for one cycle of the divided clock.
void UserPeripheral::retime() {
    const Frequency rate = socketClock_.frequency();
    clock_.setFrequency(rate.scaled(1, divider_));
    state_.waits = socketWaits_;
    if (!rate.stopped())
        state_.waits.setup += std::lround(static_cast<double>(divider_ - 1) *
                                          system().processor().frequency().hertz() / rate.hertz());
}

UserPeripheral::Outputs UserPeripheral::outputs() const {
    return {static_cast<uint16_t>(irq_.get()), static_cast<uint8_t>(pinsOut_.get()),
            static_cast<uint8_t>(pinsDrive_.get()), static_cast<int16_t>(left_.get()),
            static_cast<int16_t>(right_.get())};
}

/// Brings the design to the present cycle. No output changes on the way, but at its end.
void UserPeripheral::catchUp() {
    const Cycles now = clock_.cycles();
    if (state_.cycle + ahead_ > now)
        takeBack();
    state_.cycle += std::exchange(ahead_, 0);
    if (state_.settled != 0)
        state_.cycle = std::max(state_.cycle, now);
    while (state_.cycle < now) {
        ++state_.cycle;
        circuit_.clock();
    }
    if (state_.cycle == now)
        publish();
    latchPins();
    if (state_.cycle == now)
        trace_.tell();
}

void UserPeripheral::takeBack() {
    if (std::exchange(ahead_, 0) == 0)
        return;
    circuit_.restoreState(checkpoint_);
    circuit_.design().messages = {};
}

void UserPeripheral::publish() {
    if (circuit_.design().messages.any())
        tellMessages();
    const Outputs fresh = outputs();
    if (std::exchange(state_.published, fresh) == fresh)
        return;
    publishing_ = true;
    for (size_t i = 0; i < pins_.size(); ++i)
        pins_[i].set(!bitIsSet(fresh.drive, i) ? Drive::Released
                     : bitIsSet(fresh.pins, i) ? Drive::High
                                               : Drive::Low);
    publishing_ = false;
    changed_();
}

void UserPeripheral::tellMessages() {
    const Design::Messages messages = std::exchange(circuit_.design().messages, {});
    if (!messages.text.empty())
        system().monitor().consoleWritten(messages.text);
    if (!messages.failure.empty())
        system().fault(Blame::Firmware,
                       fmt::format("the Verilog module {} says: {}", name(), messages.failure));
    else if (messages.finished)
        system().exit(0);
}

/// The design sees them at its next edge.
void UserPeripheral::latchPins() {
    uint32_t levels = 0;
    for (size_t i = 0; i < pins_.size(); ++i)
        levels |= uint32_t{pins_[i].net().high()} << i;
    pinsIn_.set(levels);
}

/// One input is often followed by another, so the guesses start short again.
void UserPeripheral::interruptPlan() {
    state_.horizon = 1;
    state_.settled = 0;
    next_.scheduleAt(std::max(state_.cycle, clock_.cycles() + 1));
}

void UserPeripheral::plan() {
    if (state_.horizon < nearest_) {
        state_.horizon += 1;
        next_.scheduleAt(state_.cycle + 1);
        return;
    }
    const Design::Messages& messages = circuit_.design().messages;
    const Cycles horizon = system().signalsWatched() ? 1 : state_.horizon;
    circuit_.copyState(checkpoint_);
    ++ahead_;
    circuit_.clock();
    if (!messages.any() && circuit_.stateEquals(checkpoint_)) {
        ahead_ = 0;
        state_.settled = 1;
        return;
    }
    if (!messages.any() && outputs() == state_.published)
        circuit_.runWhileQuiet(ahead_, horizon);
    // A short stretch is often followed by a long one again, but the shortest are not worth a copy.
    const Cycles doubled = std::min(2 * ahead_, kFarthest);
    state_.horizon = doubled < nearest_ ? doubled : std::max(state_.horizon, doubled);
    next_.scheduleAt(state_.cycle + ahead_);
}

} // namespace tonebench::rtl
