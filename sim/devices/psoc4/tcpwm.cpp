#include "sim/devices/psoc4/tcpwm.h"

#include "sim/devices/psoc4/clocks.h"

#include <fmt/core.h>

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t {
    CTRL = 0x00,
    STATUS = 0x04,
    COUNTER = 0x08,
    CC = 0x0c,
    CC_BUFF = 0x10,
    PERIOD = 0x14,
    PERIOD_BUFF = 0x18,
    TR_CTRL0 = 0x20,
    TR_CTRL1 = 0x24,
    TR_CTRL2 = 0x28,
    INTR = 0x30,
    INTR_SET = 0x34,
    INTR_MASK = 0x38,
    INTR_MASKED = 0x3c,
};

constexpr std::string_view kFlagFields = "TC:0 CC_MATCH:1";
constexpr Register kRegisters[] = {
    {"CTRL", CTRL, kReadWrite, 0,
     "AUTO_RELOAD_CC:0 AUTO_RELOAD_PERIOD:1 GENERIC:15-8 UP_DOWN_MODE:17-16 ONE_SHOT:18 "
     "INV_OUT:20 INV_COMPL_OUT:21 MODE:26-24"},
    {"STATUS", STATUS, kReadOnly, 0, "DOWN:0 RUNNING:31"},
    {"COUNTER", COUNTER},
    {"CC", CC, kReadWrite, 0xffff},
    {"CC_BUFF", CC_BUFF, kReadWrite, 0xffff},
    {"PERIOD", PERIOD, kReadWrite, 0xffff},
    {"PERIOD_BUFF", PERIOD_BUFF, kReadWrite, 0xffff},
    {"TR_CTRL0", TR_CTRL0, kReadWrite, 0x10,
     "CAPTURE_SEL:3-0 COUNT_SEL:7-4 RELOAD_SEL:11-8 STOP_SEL:15-12 START_SEL:19-16"},
    {"TR_CTRL1", TR_CTRL1, kReadWrite, 0x3ff},
    {"TR_CTRL2", TR_CTRL2, kReadWrite, 0x3f,
     "CC_MATCH_MODE:1-0 OVERFLOW_MODE:3-2 UNDERFLOW_MODE:5-4"},
    {"INTR", INTR, kReadWrite, 0, kFlagFields},
    {"INTR_SET", INTR_SET, kReadWrite, 0, kFlagFields},
    {"INTR_MASK", INTR_MASK, kReadWrite, 0, kFlagFields},
    {"INTR_MASKED", INTR_MASKED, kReadOnly, 0, kFlagFields},
};

enum SharedOffset : uint32_t { ENABLES = 0x0, CMD = 0x8, INTR_CAUSE = 0xc };

constexpr Register kSharedRegisters[] = {
    {"CTRL", ENABLES, kReadWrite, 0, "COUNTER_ENABLED:3-0"},
    {"CMD", CMD, kWriteOnly, 0, "CAPTURE:3-0 RELOAD:11-8 STOP:19-16 START:27-24"},
    {"INTR_CAUSE", INTR_CAUSE, kReadOnly, 0, "COUNTER_INT:3-0"},
};

// CTRL
constexpr uint32_t kSwapsCompare = 1U << 0;
constexpr uint32_t kSwapsPeriod = 1U << 1;
constexpr uint32_t kOneShot = 1U << 18;
enum Direction : uint32_t { kUp, kDown, kUpAndDown, kUpAndDownTwice };
enum Mode : uint32_t { kTimer = 0, kCapture = 2, kPwm = 4, kPwmWithDeadTime = 5 };
// INTR
constexpr uint32_t kTerminal = 1;
constexpr uint32_t kMatch = 2;
/// In the order of TR_CTRL2.
enum LineEvent : unsigned { kOnMatch, kOnOverflow, kOnUnderflow };

constexpr uint32_t kLineOutputs = 3;
constexpr uint32_t kWrap = 0x10000;

} // namespace

Counter::Counter(Fabric& fabric, unsigned number, Clock& input, Clock& prescaled)
    : Unit(fabric.system(), fmt::format("TCPWM{}", number), kRegisters),
      Generator(fabric, name(), prescaled), input_(input), prescaled_(prescaled),
      line_(addOutput(name() + ".line")), complement_(addOutput(name() + ".line_n")),
      request_(addOutput(name() + ".interrupt")) {
    input.onChange([this] { configure(); });
}

void Counter::reset() {
    catchUp();
    Unit::reset();
    configure();
    restarted();
}

bool Counter::isPwm() const {
    return field(CTRL, 24, 3) >= kPwm;
}

uint32_t Counter::direction() const {
    return field(CTRL, 16, 2);
}

Cycles Counter::period() const {
    return direction() < kUpAndDown
               ? value(PERIOD) + 1
               : std::max(value(PERIOD), 1U) * (direction() == kUpAndDown ? 2 : 1);
}

void Counter::setEnabled(bool enabled) {
    if (enabled == more().enabled)
        return;
    catchUp();
    more() = {.enabled = enabled};
    restarted();
}

void Counter::obey(Command command) {
    if (!more().enabled)
        return;
    catchUp();
    switch (command) {
    case Command::Capture:
        more().switchAsked = isPwm();
        if (field(CTRL, 24, 3) == kCapture) {
            reg(CC_BUFF) = std::exchange(reg(CC), value(COUNTER));
            reg(INTR) |= kMatch;
        }
        break;
    case Command::Reload:
        reg(COUNTER) = direction() == kDown ? value(PERIOD) : (direction() == kUp ? 0 : 1);
        more().down = false;
        actOnLine(direction() == kUp ? kOnOverflow : kOnUnderflow);
        if (value(COUNTER) == value(CC))
            actOnLine(kOnMatch);
        [[fallthrough]];
    case Command::Start: more().running = true; break;
    case Command::Stop: more().running = more().line = false; break;
    }
    if (direction() < kUpAndDown)
        more().down = direction() == kDown;
    restarted();
}

uint32_t Counter::readRegister(uint32_t offset) {
    switch (offset) {
    case INTR_SET: return value(INTR);
    case INTR_MASKED: return value(INTR) & value(INTR_MASK);
    case INTR:
    case INTR_MASK: return value(offset); // Each flag that rises has an event.
    default: break;
    }
    if (running())
        catchUp();
    return offset == STATUS ? uint32_t{more().running} << 31 | uint32_t{more().down}
                            : value(offset);
}

void Counter::writeRegister(uint32_t offset, uint32_t word) {
    catchUp();
    switch (offset) {
    case INTR:
        if (has(INTR, word & kTerminal))
            fabric().deadlines().acknowledged(*this);
        reg(INTR) &= ~word;
        break;
    case INTR_SET: reg(INTR) |= word & (kTerminal | kMatch); break;
    case CTRL:
        reg(CTRL) = word;
        more().down = direction() == kDown;
        configure();
        break;
    case TR_CTRL0:
        reg(offset) = word;
        if ((word & 0xeeeee) != 0)
            warn(Blame::NotModelled, offset,
                 "selects a trigger input, which is not modelled: only commands work the counter");
        break;
    default: reg(offset) = word & lowMask(16);
    }
    if (offset == CC || offset == CC_BUFF)
        fabric().deadlines().widthWritten(*this, reached());
    updateOutputs();
    plan();
}

void Counter::configure() {
    const uint32_t mode = field(CTRL, 24, 3);
    const bool hasDeadTime = mode == kPwmWithDeadTime;
    if (hasDeadTime ? field(CTRL, 8, 8) != 0 : mode != kTimer && mode != kCapture && mode != kPwm)
        warn(Blame::NotModelled, CTRL,
             "selects dead time, quadrature or pseudo-random counting, which are not modelled");
    prescaled_.setFrequency(
        input_.frequency().scaled(1, hasDeadTime ? 1 : 1U << field(CTRL, 8, 3)));
}

/// Counting one way, it turns as it leaves the end. Counting both ways, it turns as it gets there.
uint32_t Counter::clocksToTurn() const {
    const uint32_t distance =
        more().down ? value(COUNTER) : (value(PERIOD) - value(COUNTER)) % kWrap;
    return direction() < kUpAndDown ? distance + 1 : std::max(distance, 1U);
}

uint32_t Counter::clocksToMatch() const {
    const uint32_t ahead = value(CC) - value(COUNTER);
    return ((more().down ? -ahead : ahead) - 1) % kWrap + 1;
}

Cycles Counter::count(Cycles most) {
    if (!more().running)
        return most;
    const uint32_t toTurn = clocksToTurn();
    const auto clocks =
        static_cast<uint32_t>(std::min<Cycles>(std::min(toTurn, clocksToMatch()), most));
    reg(COUNTER) = (value(COUNTER) + (more().down ? -clocks : clocks)) % kWrap;
    if (clocks == toTurn)
        turn();
    if (value(COUNTER) == value(CC) && field(CTRL, 24, 3) != kCapture)
        match();
    return clocks;
}

void Counter::turn() {
    CounterState& state = more();
    const bool atBottom = state.down;
    actOnLine(atBottom ? kOnUnderflow : kOnOverflow);
    if (atBottom || direction() != kUpAndDown) {
        state.events |= kTerminal;
        state.running = !has(CTRL, kOneShot);
        if (std::exchange(state.switchAsked, false)) {
            if (has(CTRL, kSwapsCompare))
                std::swap(reg(CC), reg(CC_BUFF));
            if (has(CTRL, kSwapsPeriod))
                std::swap(reg(PERIOD), reg(PERIOD_BUFF));
        }
    }
    if (direction() >= kUpAndDown)
        state.down = !atBottom;
    reg(COUNTER) = state.down ? value(PERIOD) : 0;
}

void Counter::match() {
    more().events |= kMatch;
    actOnLine(kOnMatch);
    if (!isPwm() && has(CTRL, kSwapsCompare))
        std::swap(reg(CC), reg(CC_BUFF));
}

void Counter::actOnLine(unsigned event) {
    bool& line = more().line;
    const bool results[] = {true, false, !line, line};
    line = results[field(TR_CTRL2, 2 * event, 2)];
}

void Counter::tell() {
    const uint32_t events = std::exchange(more().events, 0);
    if (events == 0 && (direction() != kUpAndDown || !more().running))
        return;
    if ((events & kTerminal) != 0 && paces())
        fabric().deadlines().periodEnded(reached());
    reg(INTR) |= events;
    updateOutputs();
    if (!more().running)
        fabric().deadlines().review();
}

void Counter::updateOutputs() {
    const uint32_t lines =
        isPwm() ? (more().running ? (more().line ? 1 : 2) : 0) ^ field(CTRL, 20, 2) : 0;
    setOutputs(lines | (has(INTR, value(INTR_MASK)) ? 4 : 0));
}

Cycles Counter::clocksToEdge(uint32_t outputs) const {
    return more().running && (outputs & kLineOutputs) != 0
               ? std::min(clocksToTurn(), clocksToMatch())
               : kNever;
}

Cycles Counter::clocksToEvent() const {
    if (!more().running)
        return kNever;
    const bool matchMayRise =
        !has(INTR, kMatch) && (value(CC) <= value(PERIOD) || value(COUNTER) > value(PERIOD));
    if (matchMayRise || (neededAtOnce() & kLineOutputs) != 0)
        return std::min(clocksToTurn(), clocksToMatch());
    return !has(INTR, kTerminal) || paces() || has(CTRL, kOneShot) || more().switchAsked
               ? clocksToTurn()
               : kNever;
}

void Counter::restarted() {
    updateOutputs();
    plan();
    fabric().deadlines().review();
}

Tcpwm::Tcpwm(Fabric& fabric, Clocks& clocks) : Unit(fabric.system(), "TCPWM", kSharedRegisters) {
    for (unsigned number = 0; number < kCounters; ++number) {
        Clock& prescaled =
            prescaled_.emplace_back(system().scheduler(), fmt::format("TCPWM{}", number));
        Counter& added = counters_.emplace_back(
            fabric, number, clocks.peripheral(kFirstCounterClock + number), prescaled);
        fabric.connectInterrupt(kFirstCounterIrq + number, added.request());
    }
}

void Tcpwm::reset() {
    Unit::reset();
    for (Counter& each : counters_)
        each.reset();
}

uint32_t Tcpwm::readRegister(uint32_t offset) {
    if (offset != INTR_CAUSE)
        return value(offset);
    uint32_t causes = 0;
    for (unsigned number = 0; number < kCounters; ++number)
        causes |= uint32_t{counters_[number].request().high()} << number;
    return causes;
}

void Tcpwm::writeRegister(uint32_t offset, uint32_t word) {
    using enum Counter::Command;
    if (offset == ENABLES)
        reg(ENABLES) = word & lowMask(kCounters);
    for (unsigned number = 0; number < kCounters; ++number) {
        counters_[number].setEnabled(bitIsSet(value(ENABLES), number));
        for (const Counter::Command command : {Capture, Start, Reload, Stop})
            if (offset == CMD && bitIsSet(word, 8 * static_cast<unsigned>(command) + number))
                counters_[number].obey(command);
    }
}

} // namespace tonebench::psoc4
