#include "sim/devices/ap7000/abdac.h"

#include "sim/devices/ap7000/timing.h"
#include "sim/devices/common/register_table.h"

#include <bit>

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t {
    SDR = 0x00,
    CR = 0x08,
    IMR = 0x0c,
    IER = 0x10,
    IDR = 0x14,
    ICR = 0x18,
    ISR = 0x1c,
};

constexpr std::string_view kFlagFields = "UNDERRUN:28 TX_READY:29";

constexpr Register kRegisters[] = {
    {"SDR", SDR, kReadWrite, 0, "CHANNEL0:15-0 CHANNEL1:31-16"},
    {"CR", CR, kReadWrite, 0, "SWAP:30 EN:31"},
    {"IMR", IMR, kReadOnly, 0, kFlagFields},
    {"IER", IER, kWriteOnly},
    {"IDR", IDR, kWriteOnly},
    {"ICR", ICR, kWriteOnly},
    {"ISR", ISR, kReadOnly, 0, kFlagFields},
};

constexpr uint32_t kEnable = 1U << 31;
constexpr uint32_t kSwap = 1U << 30;
constexpr uint32_t kTxReady = 1U << 29;
constexpr uint32_t kUnderrun = 1U << 28;
constexpr InterruptFlags::Layout kFlags{IER, IDR, IMR, ICR, kTxReady | kUnderrun};

/// Firmware may set up the clock and the pins after it sets EN, so a complaint waits this long.
constexpr Time kSetUpGrace = 100 * kMillisecond;

float toLevel(uint32_t half) {
    return static_cast<float>(static_cast<int16_t>(half)) / 32768;
}

} // namespace

Abdac::Abdac(System& system, const Clock& busClock, Clock& genericClock, InterruptLine interrupt,
             PeripheralPin left, PeripheralPin right)
    : Block(system, "ABDAC", kRegisters, &busClock), genericClock_(genericClock),
      interrupt_(interrupt), deadline_(genericClock, "ABDAC", [this] { takeSample(); }),
      setUpCheck_(system.scheduler(), "ABDAC check", [this] { checkSetUp(); }) {
    keep(state_);
    genericClock.onChange([this] { reportRate(); });
    left.pio.onMuxChange([this, left, right] {
        state_.audible = (left.assigned() ? 0xffff0000 : 0) | (right.assigned() ? 0x0000ffff : 0);
        reportOutput();
    });
}

void Abdac::reset() {
    writeControl(0);
    state_.sdr = 0;
    state_.fresh = 0;
    state_.flags = {};
    interrupt_.set(false);
}

uint32_t Abdac::readRegister(uint32_t offset) {
    switch (offset) {
    case SDR: return state_.sdr;
    case CR: return state_.cr;
    default: return state_.flags.read(kFlags, offset);
    }
}

void Abdac::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case SDR: writeSample(value); break;
    case CR: writeControl(value); break;
    default: state_.flags.write(kFlags, offset, value);
    }
    interrupt_.set(state_.flags.pending() != 0);
}

bool Abdac::enabled() const {
    return (state_.cr & kEnable) != 0;
}

void Abdac::writeSample(uint32_t value) {
    if (state_.fresh != 0 && value == state_.sdr)
        return;
    state_.sdr = value;
    state_.fresh = 1;
    state_.flags.status &= ~kTxReady;
    system().monitor().sampleWritten(system().now());
}

void Abdac::writeControl(uint32_t value) {
    const bool wasEnabled = enabled();
    state_.cr = value & (kEnable | kSwap);
    if (enabled() == wasEnabled)
        return;
    if (enabled()) {
        state_.deadline = genericClock_.cycles() + timing::kAbdacSample;
        deadline_.scheduleAt(state_.deadline);
    } else {
        deadline_.cancel();
        state_.flags.status &= ~kTxReady;
    }
    announce(enabled());
}

void Abdac::announce(bool on) {
    state_.announced = on ? 1 : 0;
    if (on) {
        setUpCheck_.scheduleIn(kSetUpGrace);
    } else {
        setUpCheck_.cancel();
        play(0);
    }
    reportRate();
}

void Abdac::play(uint32_t sample) {
    state_.playing = sample;
    reportOutput();
}

/// Without a new sample, the old one plays again.
void Abdac::takeSample() {
    system().monitor().sampleTaken(system().now(), state_.fresh != 0);
    play((state_.cr & kSwap) != 0 ? std::rotl(state_.sdr, 16) : state_.sdr);
    state_.flags.status |= state_.fresh != 0 ? kTxReady : kTxReady | kUnderrun;
    state_.fresh = 0;
    state_.deadline += timing::kAbdacSample;
    deadline_.scheduleAt(state_.deadline);
    interrupt_.set(state_.flags.pending() != 0);
}

void Abdac::reportRate() {
    const Frequency rate = state_.announced != 0
                               ? genericClock_.frequency().scaled(1, timing::kAbdacSample)
                               : Frequency{};
    if (rate == state_.reportedRate)
        return;
    state_.reportedRate = rate;
    system().monitor().converterRateChanged(system().now(), rate);
}

void Abdac::reportOutput() {
    const uint32_t output = state_.playing & state_.audible;
    if (output == state_.reported)
        return;
    state_.reported = output;
    system().monitor().outputChanged(system().now(), {toLevel(output >> 16), toLevel(output)});
}

void Abdac::checkSetUp() {
    if (genericClock_.cycles() == 0)
        warn(Blame::Firmware, CR,
             "enables the converter, but it has no clock; set CEN in PM.GCCTRL6");
    else if (state_.audible == 0 && state_.playing != 0)
        warn(Blame::Firmware, CR,
             "enables the converter, but it cannot be heard; give PB20 and PB21 to peripheral A");
}

} // namespace tonebench::ap7000
