#include "sim/devices/de1soc/audio_port.h"

#include <utility>

namespace tonebench::de1soc {

namespace {

enum Offset : uint32_t { CONTROL = 0x0, FIFOSPACE = 0x4, LEFT = 0x8, RIGHT = 0xc };

constexpr Register kRegisters[] = {
    {"CONTROL", CONTROL, kReadWrite, 0, "RE:0 WE:1 CR:2 CW:3 RI:8 WI:9"},
    {"FIFOSPACE", FIFOSPACE, kReadOnly, 0x80800000, "RARC:7-0 RALC:15-8 WSRC:23-16 WSLC:31-24"},
    {"LEFT", LEFT},
    {"RIGHT", RIGHT},
};

constexpr uint32_t kReadInterrupt = 1;
constexpr uint32_t kWriteInterrupt = 2;
constexpr uint32_t kClearRead = 4;
constexpr uint32_t kClearWrite = 8;
constexpr uint32_t kDepth = 128;
/// Three quarters: of samples to read, or of room to write.
constexpr uint32_t kInterruptLevel = 96;
/// Firmware may fill one channel ahead of the other, so a complaint waits for so many deadlines.
constexpr uint32_t kLopsidedGrace = 1000;
/// Firmware that looks for room again within so many instructions has made no new sample meanwhile.
constexpr uint64_t kLeastWork = 32;

} // namespace

AudioPort::AudioPort(System& system, const Codec& codec, InterruptLine interrupt)
    : Unit(system, "AUDIO", kRegisters), gain_(codec.gain), interrupt_(interrupt),
      clock_(system.scheduler(), "codec", codec.rate),
      deadline_(clock_, "AUDIO", [this] { convert(); }),
      start_(system.scheduler(), "AUDIO start", [this] {
          this->system().monitor().converterRateChanged(this->system().now(), clock_.frequency());
          reportLevel();
      }) {
    keep(state_);
    system.savedState().add("AUDIO looks", bytesOf(looks_));
    system.savedState().add("AUDIO FIFOs", bytesOf(out_));
}

/// The codec never stops. It is announced from an event, since a monitor comes only after reset.
void AudioPort::reset() {
    state_ = {.deadline = clock_.cycles() + 1, .output = state_.output, .skips = {}};
    looks_ = {};
    out_ = {};
    interrupt_.set(false);
    start_.scheduleIn(0);
    deadline_.scheduleAt(state_.deadline);
}

uint32_t AudioPort::requests() const {
    const bool readable = std::max(state_.recorded[0], state_.recorded[1]) >= kInterruptLevel;
    const bool writable = kDepth - level() >= kInterruptLevel;
    return state_.control & ((readable ? kReadInterrupt : 0) | (writable ? kWriteInterrupt : 0));
}

uint32_t AudioPort::readRegister(uint32_t offset) {
    if (offset == FIFOSPACE)
        return readSpace();
    if (offset == CONTROL)
        return state_.control | requests() << 8;
    uint32_t& recorded = state_.recorded[offset == RIGHT ? 1 : 0];
    recorded -= recorded != 0 ? 1 : 0;
    interrupt_.set(requests() != 0);
    return 0;
}

uint32_t AudioPort::readSpace() {
    const bool full = out_[0].full() || out_[1].full();
    if (looks_.waiting == 0 && (full || state_.foundFull != 0)) {
        const CpuCounters now = system().processor().counters();
        if (state_.foundFull != 0 &&
            (now.instructions - looks_.instructions < kLeastWork || idledSinceLooking(now)))
            looks_ = {.waiting = 1};
        else if (full)
            looks_ = {now.instructions, now.idleCycles, looks_.count + 1};
    }
    state_.foundFull = full;
    return out_[0].space() << 24 | out_[1].space() << 16 | state_.recorded[0] << 8 |
           state_.recorded[1];
}

/// One look alone may be followed by a wait for a timer. No turn of an idle loop is skipped before
/// its second look, so the verdict does not depend on skipping.
bool AudioPort::idledSinceLooking(const CpuCounters& now) const {
    return looks_.count >= 2 && now.idleCycles != looks_.idleCycles;
}

uint32_t AudioPort::besideNarrowWrite(uint32_t offset) {
    return offset == CONTROL ? state_.control : 0;
}

void AudioPort::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == CONTROL)
        writeControl(value);
    else if ((state_.control & kClearWrite) != 0)
        warn(Blame::Firmware, offset, "is written while CW holds the FIFOs clear; set CW to 0");
    else
        writeSample(offset == RIGHT ? 1 : 0, value);
    interrupt_.set(requests() != 0);
}

void AudioPort::writeControl(uint32_t value) {
    state_.control = value & 0xf;
    if ((value & kClearRead) != 0)
        state_.recorded = {};
    if ((value & kClearWrite) != 0 && !(out_[0].empty() && out_[1].empty())) {
        out_ = {};
        reportLevel();
    }
}

/// The monitor hears of pairs, as the codec takes them.
void AudioPort::writeSample(size_t channel, uint32_t value) {
    const uint32_t before = level();
    if (!out_[channel].push(value)) {
        const int32_t way = channel == 0 ? 1 : -1;
        if (state_.dropsAhead * way >= 0)
            system().monitor().sampleDropped(system().now());
        state_.dropsAhead = std::clamp<int32_t>(state_.dropsAhead + way, -int32_t{kDepth}, kDepth);
        return;
    }
    ++state_.accepted;
    if (level() != before)
        reportPair();
}

void AudioPort::reportPair() {
    if (std::exchange(state_.foundFull, 0) != 0 &&
        idledSinceLooking(system().processor().counters()))
        looks_ = {};
    const uint32_t looks = std::exchange(looks_, {}).count;
    const Time now = system().now();
    Monitor& monitor = system().monitor();
    if (looks != 0)
        monitor.fifoFoundFull(now, looks);
    const auto left = static_cast<int32_t>(out_[0].at(level() - 1));
    for (uint32_t missing = state_.skips.missingBefore(left, looks); missing != 0; --missing)
        monitor.sampleDropped(now);
    monitor.sampleWritten(now);
    reportLevel();
}

/// Unless both channels have a sample, the codec is sent zeros.
void AudioPort::convert() {
    const bool fresh = level() != 0;
    system().monitor().sampleTaken(system().now(), fresh);
    const auto next = [this](size_t channel) {
        const auto sample = static_cast<float>(static_cast<int32_t>(out_[channel].pop()));
        return std::clamp(sample * 0x1p-31F * gain_, -1.0F, 1.0F);
    };
    play(fresh ? StereoLevel{next(0), next(1)} : StereoLevel{});
    if (fresh)
        reportLevel();

    state_.lopsided = !fresh && (out_[0].full() || out_[1].full()) ? state_.lopsided + 1 : 0;
    if (state_.lopsided == kLopsidedGrace)
        warn(Blame::Firmware, out_[0].full() ? RIGHT : LEFT,
             "is never written, and the codec plays only pairs; write both channels");
    for (uint32_t& recorded : state_.recorded)
        recorded += recorded < kDepth && (state_.control & kClearRead) == 0 ? 1 : 0;
    interrupt_.set(requests() != 0);
    deadline_.scheduleAt(++state_.deadline);
}

void AudioPort::play(StereoLevel output) {
    if (std::exchange(state_.output, output) != output)
        system().monitor().outputChanged(system().now(), output);
}

void AudioPort::reportLevel() {
    system().monitor().fifoLevelChanged(system().now(), level(), kDepth);
}

} // namespace tonebench::de1soc
