#include "sim/devices/psoc4/watchdog.h"

#include "sim/devices/psoc4/timing.h"

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t { CTRLOW = 0x0, CTRHIGH = 0x4, MATCH = 0x8, CONFIG = 0xc, CONTROL = 0x10 };

constexpr Register kRegisters[] = {
    {"CTRLOW", CTRLOW, kReadOnly, 0, "CTR0:15-0 CTR1:31-16"},
    {"CTRHIGH", CTRHIGH, kReadOnly},
    {"MATCH", MATCH, kReadWrite, 0, "MATCH0:15-0 MATCH1:31-16"},
    {"CONFIG", CONFIG, kReadWrite, 0,
     "MODE0:1-0 CLEAR0:2 CASCADE0_1:3 MODE1:9-8 CLEAR1:10 CASCADE1_2:11 MODE2:16 BITS2:28-24 "
     "LFCLK_SEL:31-30"},
    {"CONTROL", CONTROL, kReadWrite, 0, "ENABLE0:0 INT0:2 ENABLE1:8 INT1:10 ENABLE2:16 INT2:18"},
};

// CONFIG and CONTROL have a byte for each counter. The last has no match, but a bit to watch.
constexpr unsigned kLast = 2;
enum Mode : uint32_t { kNothing, kInterrupt, kReset, kInterruptThenReset };
constexpr uint32_t kClearsOnMatch = 4;
constexpr uint32_t kCascades = 8;
constexpr uint32_t kEnables = 0x010101;
constexpr uint32_t kFlag = 4;
constexpr uint32_t kFlags = 0x040404;
constexpr uint32_t kRestart = 8;
constexpr uint32_t kMatchesToBite = 3;

} // namespace

Watchdog::Watchdog(Fabric& fabric, const ClockSelect& lock, std::function<void()> resetChip)
    : Unit(fabric.system(), "WDT", kRegisters), lock_(lock), resetChip_(std::move(resetChip)),
      clock_(system().scheduler(), "LFCLK", timing::kSlowOscillator),
      request_(fabric.addWire("WDT request")), match_(clock_, "WDT", [this] {
          catchUp();
          if (more().bites != 0)
              resetChip_();
          else
              plan();
      }) {
    fabric.connectInterrupt(kWatchdogIrq, request_);
}

void Watchdog::reset() {
    Unit::reset();
    plan();
}

bool Watchdog::counts(unsigned counter) const {
    return bitIsSet(value(CONTROL), 8 * counter);
}

bool Watchdog::isCascaded(unsigned counter) const {
    return counter != 0 && has(CONFIG, kCascades << 8 * (counter - 1));
}

/// It matches as it leaves the value.
Cycles Watchdog::clocksToMatch(unsigned counter) const {
    const uint32_t now = more().counts[counter];
    if (counter != kLast)
        return ((field(MATCH, 16 * counter, 16) - now) & 0xffff) + 1;
    const Cycles toggle = Cycles{1} << field(CONFIG, 24, 5);
    return toggle - now % toggle;
}

Cycles Watchdog::clocksToAnyMatch() const {
    Cycles least = kNever;
    for (unsigned counter = 0; counter <= kLast; ++counter)
        if (counts(counter) && !isCascaded(counter))
            least = std::min(least, clocksToMatch(counter));
    return least;
}

/// Up to the next match at most. Says whether that came.
bool Watchdog::count(unsigned counter, Cycles clocks) {
    if (!counts(counter))
        return false;
    WatchdogState& state = more();
    const bool matches = clocks == clocksToMatch(counter);
    state.counts[counter] = (state.counts[counter] + clocks) & lowMask(counter == kLast ? 32 : 16);
    if (!matches)
        return false;
    const uint32_t mode = field(CONFIG, 8 * counter, counter == kLast ? 1 : 2);
    if (counter != kLast && has(CONFIG, kClearsOnMatch << 8 * counter))
        state.counts[counter] = 0;
    if ((mode & kInterrupt) != 0)
        reg(CONTROL) |= kFlag << 8 * counter;
    if (mode == kReset ||
        (mode == kInterruptThenReset && ++state.unheeded[counter] == kMatchesToBite))
        state.bites = 1;
    return true;
}

void Watchdog::catchUp() {
    for (const Cycles now = clock_.cycles(); more().reached < now;) {
        const Cycles clocks = std::min(now - more().reached, clocksToAnyMatch());
        more().reached += clocks;
        bool matched = false;
        for (unsigned counter = 0; counter <= kLast; ++counter)
            matched = count(counter, isCascaded(counter) ? Cycles{matched} : clocks);
    }
}

void Watchdog::plan() {
    clock_.setFrequency(field(CONFIG, 30, 2) == 1 ? timing::kWatchCrystal
                                                  : timing::kSlowOscillator);
    request_.set(has(CONTROL, kFlags), system().now());
    if (const Cycles clocks = more().bites != 0 ? 0 : clocksToAnyMatch(); clocks != kNever)
        match_.scheduleAt(more().reached + clocks);
    else
        match_.cancel();
}

uint32_t Watchdog::readRegister(uint32_t offset) {
    if (offset > CTRHIGH)
        return value(offset);
    catchUp();
    return offset == CTRLOW ? more().counts[1] << 16 | more().counts[0] : more().counts[kLast];
}

void Watchdog::writeRegister(uint32_t offset, uint32_t word) {
    if (lock_.locksWatchdog())
        return;
    catchUp();
    if (offset != CONTROL) {
        reg(offset) = word;
        return plan();
    }
    // The bit above each enable says that it has taken effect.
    reg(CONTROL) = (word & kEnables) * 3 | (value(CONTROL) & kFlags & ~word);
    for (unsigned counter = 0; counter <= kLast; ++counter) {
        if ((word >> 8 * counter & kRestart) != 0)
            more().counts[counter] = 0;
        if ((word >> 8 * counter & kFlag) != 0 && counter != kLast)
            more().unheeded[counter] = 0;
    }
    plan();
}

} // namespace tonebench::psoc4
