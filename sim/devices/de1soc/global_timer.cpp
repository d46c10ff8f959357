#include "sim/devices/de1soc/global_timer.h"

#include "sim/kernel/bits.h"

namespace tonebench::de1soc {

namespace {

enum Offset : uint32_t {
    COUNTL = 0x00,
    COUNTH = 0x04,
    CONTROL = 0x08,
    STATUS = 0x0c,
    COMPAREL = 0x10,
    COMPAREH = 0x14,
    INCREMENT = 0x18,
};

constexpr Register kRegisters[] = {
    {"COUNTL", COUNTL},
    {"COUNTH", COUNTH},
    {"CONTROL", CONTROL, kReadWrite, 0, "E:0 COMPARE:1 I:2 AUTO:3 PRESCALER:15-8"},
    {"STATUS", STATUS, kReadWrite, 0, "F:0"},
    {"COMPAREL", COMPAREL},
    {"COMPAREH", COMPAREH},
    {"INCREMENT", INCREMENT},
};

constexpr uint32_t kEnable = 1;
constexpr uint32_t kCompare = 2;
constexpr uint32_t kInterrupt = 4;
constexpr uint32_t kAutoIncrement = 8;
/// Further off than any run lasts, and near enough that no product overflows.
constexpr uint64_t kFarthestMatch = uint64_t{1} << 52;

void setHalf(uint64_t& whole, bool high, uint32_t half) {
    whole = high ? uint64_t{half} << 32 | static_cast<uint32_t>(whole) : whole >> 32 << 32 | half;
}

} // namespace

GlobalTimer::GlobalTimer(System& system, Clock& clock, InterruptLine interrupt)
    : Unit(system, "GLOBAL_TIMER", kRegisters), clock_(clock), interrupt_(interrupt),
      match_(clock, "GLOBAL_TIMER", [this] { match(); }) {
    keep(state_);
}

void GlobalTimer::reset() {
    state_ = {};
    update();
}

Cycles GlobalTimer::divider() const {
    return bitField(state_.control, 8, 8) + 1;
}

uint64_t GlobalTimer::count() const {
    return (state_.control & kEnable) == 0
               ? state_.first
               : state_.first +
                     (std::max(clock_.cycles(), state_.origin) - state_.origin) / divider();
}

uint32_t GlobalTimer::readRegister(uint32_t offset) {
    switch (offset) {
    case COUNTL: return count();
    case COUNTH: return count() >> 32;
    case CONTROL: return state_.control;
    case STATUS: return state_.matched;
    case COMPAREL: return state_.comparator;
    case COMPAREH: return state_.comparator >> 32;
    default: return state_.increment;
    }
}

void GlobalTimer::writeRegister(uint32_t offset, uint32_t value) {
    if (offset <= CONTROL) {
        state_.first = count();
        state_.origin = clock_.cycles();
    }
    switch (offset) {
    case COUNTL:
    case COUNTH: setHalf(state_.first, offset == COUNTH, value); break;
    case CONTROL: state_.control = value & 0xff0f; break;
    case STATUS: state_.matched &= ~value; break;
    case COMPAREL:
    case COMPAREH: setHalf(state_.comparator, offset == COMPAREH, value); break;
    default: state_.increment = value;
    }
    update();
}

void GlobalTimer::match() {
    state_.matched = 1;
    if ((state_.control & kAutoIncrement) != 0)
        state_.comparator += state_.increment;
    update();
}

/// A comparator that the count has passed matches at once.
void GlobalTimer::update() {
    interrupt_.set(state_.matched != 0 && (state_.control & kInterrupt) != 0);
    if ((state_.control & (kEnable | kCompare)) != (kEnable | kCompare))
        return match_.cancel();
    if (state_.comparator > count())
        match_.scheduleAt(state_.origin +
                          std::min(state_.comparator - state_.first, kFarthestMatch) * divider());
    else if (state_.matched == 0)
        match_.scheduleIn(1);
    else
        match_.cancel();
}

} // namespace tonebench::de1soc
