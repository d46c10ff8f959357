#include "sim/devices/stm32/timer.h"

#include <bit>
#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    CR1 = 0x00,
    CR2 = 0x04,
    SMCR = 0x08,
    DIER = 0x0c,
    SR = 0x10,
    EGR = 0x14,
    CCMR1 = 0x18,
    CCMR2 = 0x1c,
    CCER = 0x20,
    CNT = 0x24,
    PSC = 0x28,
    ARR = 0x2c,
    RCR = 0x30,
    CCR1 = 0x34,
    BDTR = 0x44,
};

constexpr Register kRegisters[] = {
    {"CR1", CR1, kReadWrite, 0, "CEN:0 UDIS:1 URS:2 OPM:3 DIR:4 CMS:6-5 ARPE:7 CKD:9-8"},
    {"CR2", CR2, kReadWrite, 0, "CCDS:3 MMS:6-4"},
    {"SMCR", SMCR, kReadWrite, 0, "SMS:2-0 TS:6-4 MSM:7 ECE:14"},
    {"DIER", DIER, kReadWrite, 0,
     "UIE:0 CC1IE:1 CC2IE:2 CC3IE:3 CC4IE:4 COMIE:5 TIE:6 BIE:7 UDE:8 CC1DE:9 CC2DE:10 CC3DE:11 "
     "CC4DE:12"},
    {"SR", SR, kReadWrite, 0, "UIF:0 CC1IF:1 CC2IF:2 CC3IF:3 CC4IF:4 COMIF:5 TIF:6 BIF:7"},
    {"EGR", EGR, kWriteOnly},
    {"CCMR1", CCMR1, kReadWrite, 0, "CC1S:1-0 OC1PE:3 OC1M:6-4 CC2S:9-8 OC2PE:11 OC2M:14-12"},
    {"CCMR2", CCMR2, kReadWrite, 0, "CC3S:1-0 OC3PE:3 OC3M:6-4 CC4S:9-8 OC4PE:11 OC4M:14-12"},
    {"CCER", CCER, kReadWrite, 0, "CC1E:0 CC1P:1 CC2E:4 CC2P:5 CC3E:8 CC3P:9 CC4E:12 CC4P:13"},
    {"CNT", CNT},
    {"PSC", PSC},
    {"ARR", ARR},
    {"RCR", RCR},
    {"CCR1", CCR1},
    {"CCR2", 0x38},
    {"CCR3", 0x3c},
    {"CCR4", 0x40},
    {"BDTR", BDTR, kReadWrite, 0, "DTG:7-0 AOE:14 MOE:15"},
    {"DCR", 0x48},
    {"DMAR", 0x4c, kNotModelled},
    {"OR1", 0x50},
    {"CCMR3", 0x54},
    {"CCR5", 0x58},
    {"CCR6", 0x5c},
    {"OR2", 0x60},
    {"OR3", 0x64},
};

// CR1
constexpr uint32_t kEnable = bit(0);
constexpr uint32_t kNoUpdate = bit(1);
constexpr uint32_t kOnlyWrapsRequest = bit(2);
constexpr uint32_t kOnePulse = bit(3);
constexpr uint32_t kDown = bit(4);
constexpr uint32_t kCentred = 3U << 5;
constexpr uint32_t kBufferedReload = bit(7);
constexpr uint32_t kFlagInCount = bit(11);
// CR2, SMCR, DIER and BDTR
constexpr uint32_t kRequestOnUpdate = bit(3);
constexpr uint32_t kSlaveModes = 7U | bit(14) | bit(16);
constexpr unsigned kRequestEnables = 8;
constexpr uint32_t kMainOutput = bit(15);
// A channel's part of CCMR
constexpr uint32_t kIsInput = 3;
constexpr uint32_t kBufferedCompare = bit(3);
enum OutputMode : uint32_t { kFrozen, kSet, kClear, kToggle, kLow, kHigh, kPwm1, kPwm2 };
/// The values of MMS, as bits. The references of the channels follow.
enum MasterMode : uint32_t { kOnReset = 1, kOnEnable = 2, kOnUpdate = 4, kOnCompare1 = 8 };

} // namespace

Timer::Timer(Fabric& fabric, const TimerKind& kind, Wiring wiring)
    : Unit(fabric, std::string(kind.name), kRegisters, kind.gate), kind_(kind),
      wiring_(std::move(wiring)), dmaRequests_(fabric.dmaRequests),
      updateIrq_(fabric.interrupts, kind.updateIrq),
      compareIrq_(fabric.interrupts, kind.compareIrq), next_(clock(), name(), [this] {
          catchUp();
          schedule();
      }) {
    keepState(state_);
}

void Timer::reset() {
    reg(CCER) = 0;
    driveOutputs();
    Unit::reset();
    reg(ARR) = state_.reload = kind_.top;
    dmaRequests_.acknowledge(uint64_t{allFlags()} << kind_.firstRequest);
    updateInterrupts();
    next_.cancel();
    wiring_.stopped(*this);
}

bool Timer::counting() const {
    return has(CR1, kEnable) && state_.reload != 0;
}

Cycles Timer::periodOf(uint32_t signal) const {
    const Cycles ticks = state_.reload + Cycles{centred() ? 0U : 1U};
    const bool onUpdate = signal == kUpdate || (signal == kTrgo && field(CR2, 4, 3) == 2);
    const Cycles sweeps = onUpdate ? reg(RCR) + 1 : (centred() ? 2 : 1);
    return ticks * sweeps * (state_.prescaler + 1);
}

uint32_t Timer::signalBehind(unsigned irq) const {
    const uint32_t onLine = (irq == updateIrq_.number() ? kUpdate : 0) |
                            (irq == compareIrq_.number() ? allFlags() & ~kUpdate : 0);
    const uint32_t enabled = reg(DIER) & onLine;
    return enabled & -enabled;
}

void Timer::setWatched(bool watched) {
    if (watched)
        catchUp();
    state_.watched = watched;
    if (watched)
        schedule();
}

uint32_t Timer::readRegister(uint32_t offset) {
    // A centred counter's direction is as much a matter of time as its count.
    if (offset == CNT || (offset == CR1 && centred()))
        catchUp();
    if (offset == CNT && has(CR1, kFlagInCount))
        return field(CNT, 0, 31) | field(SR, 0, 1) << 31;
    return reg(offset);
}

void Timer::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == SR)
        return clearFlags(reg(SR) & ~value);
    if (offset != CNT && offset != EGR && value == reg(offset))
        return;
    const bool wasCounting = counting();
    const bool wasEnabled = has(CR1, kEnable);
    catchUp();
    if (offset == EGR)
        generate(value);
    else
        configure(offset, value);
    loadShadows(false);
    signal(0, refreshReferences(0), has(CR1, kEnable) && !wasEnabled ? kOnEnable : 0U);
    if (counting() && !wasCounting)
        state_.origin = clock().cycles();
    schedule();
    if (wasCounting && !counting())
        wiring_.stopped(*this);
}

void Timer::clearFlags(uint32_t flags) {
    if (flags == 0)
        return;
    const bool dormant = !next_.pending();
    if (dormant)
        catchUp();
    reg(SR) &= ~flags;
    updateInterrupts();
    if (dormant)
        schedule();
    wiring_.acknowledged(*this, flags);
}

/// Bits of what this kind of timer lacks stay zero.
void Timer::configure(uint32_t offset, uint32_t value) {
    switch (offset) {
    case CR1:
        value &= kind_.countsDown ? 0x0bff : 0x0b8f;
        if (centred() && (value & kCentred) != 0)
            value = (value & ~kDown) | (reg(CR1) & kDown);
        break;
    case SMCR:
        if ((value & kSlaveModes) != 0)
            warn(Blame::NotModelled, SMCR,
                 "selects a slave mode, which is not modelled: the timer runs on its own clock");
        break;
    case DIER:
        value &= 0xffff;
        dmaRequests_.acknowledge(uint64_t{~value >> kRequestEnables & allFlags()}
                                 << kind_.firstRequest);
        break;
    case CCMR1:
    case CCMR2:
        if ((value & 0x01010303) != 0)
            warn(Blame::NotModelled, offset,
                 "selects input capture or a combined output mode, which are not modelled");
        break;
    case CCER: value &= lowMask(4 * kind_.channels); break;
    case PSC: value &= 0xffff; break;
    case RCR: value &= kind_.hasBreakStage ? (kind_.countsDown ? 0xffff : 0xff) : 0; break;
    default:
        if (offset >= CNT && offset < BDTR)
            value &= kind_.top;
    }
    reg(offset) = value;
}

void Timer::generate(uint32_t events) {
    uint32_t flags = events & allFlags() & ~kUpdate;
    uint32_t modes = 0;
    if ((events & kUpdate) != 0) {
        modes = kOnReset;
        if (!has(CR1, kNoUpdate)) {
            loadShadows(true);
            modes |= kOnUpdate;
            flags |= has(CR1, kOnlyWrapsRequest) ? 0 : kUpdate;
        }
        if (centred())
            reg(CR1) &= ~kDown;
        reg(CNT) = down() ? state_.reload : 0;
        state_.origin = clock().cycles();
    }
    signal(flags, 0, modes);
}

uint32_t Timer::channelMode(unsigned channel) const {
    return field(channel < 2 ? CCMR1 : CCMR2, channel % 2 * 8, 8);
}

bool Timer::centred() const {
    return has(CR1, kCentred);
}

bool Timer::down() const {
    return has(CR1, kDown);
}

/// Whether its periods can pass without events, because they are all alike and change nothing that
/// can be seen without reading the counter.
bool Timer::quiet() const {
    const bool observed = state_.watched || has(DIER, 0xff00) || has(CR2, 0x00f00070) ||
                          reg(CCER) != 0 || has(CR1, kOnePulse);
    return !observed && reg(SR) == allFlags() && reg(CNT) <= state_.reload &&
           state_.prescaler == reg(PSC) && state_.reload == reg(ARR) &&
           (reg(RCR) | state_.repetitionsLeft) == 0 &&
           std::equal(state_.compares.begin(), state_.compares.end(), &reg(CCR1));
}

/// To the next wrap, turn or match. A counter above its reload value runs on to its top.
uint64_t Timer::ticksToNextEvent() const {
    const int64_t count = reg(CNT);
    const int64_t beyond = centred() ? 0 : 1;
    int64_t ticks = down()                   ? count + beyond
                    : count <= state_.reload ? state_.reload + beyond - count
                                             : int64_t{kind_.top} + 1 - count;
    for (unsigned channel = 0; channel < kind_.channels; ++channel) {
        const int64_t ahead = state_.compares[channel] - count;
        if (const int64_t distance = down() ? -ahead : ahead; distance > 0)
            ticks = std::min(ticks, distance);
    }
    return std::max<int64_t>(ticks, 1);
}

void Timer::catchUp() {
    if (!counting())
        return;
    const Cycles now = clock().cycles();
    while (counting() && now > state_.origin) {
        const Cycles tick = state_.prescaler + 1;
        uint64_t ticks = (now - state_.origin) / tick;
        // Two periods bring back the direction and a toggling reference too.
        const uint64_t lap = (centred() ? 4 : 2) * (uint64_t{state_.reload} + (centred() ? 0 : 1));
        if (ticks > 2 * lap && quiet()) {
            state_.origin += (ticks / lap - 1) * lap * tick;
            ticks = ticks % lap + lap;
        }
        const uint64_t distance = ticksToNextEvent();
        const uint64_t plain = std::min(ticks, distance - 1);
        reg(CNT) += down() ? -plain : plain;
        state_.origin += std::min(ticks, distance) * tick;
        if (ticks < distance)
            return;
        tickIntoEvent();
    }
}

void Timer::tickIntoEvent() {
    uint32_t& count = reg(CNT);
    const bool wraps = centred() ? (down() ? count <= 1 : state_.reload - count <= 1)
                                 : count == (down() ? 0 : state_.reload);
    const uint32_t peak = state_.reload;
    const uint32_t updated = wraps ? update() : 0;
    if (!wraps)
        count = (down() ? count - 1 : count + 1) & kind_.top;
    else if (centred())
        count = down() ? 0 : peak;
    else
        count = down() ? state_.reload : 0;

    const uint32_t matches = compare(wraps);
    // CMS says on which slopes a centred counter sets the flags.
    const bool flagged = !centred() || wraps || has(CR1, down() ? bit(5) : bit(6));
    if (wraps && centred())
        reg(CR1) ^= kDown;
    signal(updated | (flagged ? matches << 1 : 0), refreshReferences(matches),
           updated != 0 ? kOnUpdate : 0U);
    if (!counting())
        wiring_.stopped(*this);
}

/// Returns kUpdate if this wrap makes an update event.
uint32_t Timer::update() {
    if (has(CR1, kNoUpdate))
        return 0;
    if (state_.repetitionsLeft != 0) {
        --state_.repetitionsLeft;
        return 0;
    }
    loadShadows(true);
    if (has(CR1, kOnePulse))
        reg(CR1) &= ~kEnable;
    return kUpdate;
}

/// The channels that match now. A value that the counter never reaches matches at the wrap.
uint32_t Timer::compare(bool wrapped) {
    uint32_t matches = 0;
    for (unsigned channel = 0; channel < kind_.channels; ++channel) {
        const uint32_t value = state_.compares[channel];
        if ((value == reg(CNT) || (wrapped && value > state_.reload)) &&
            (channelMode(channel) & kIsInput) == 0)
            matches |= bit(channel);
    }
    return matches;
}

/// Without `all`, only those that are not buffered.
void Timer::loadShadows(bool all) {
    if (all) {
        state_.prescaler = reg(PSC);
        state_.repetitionsLeft = reg(RCR);
    }
    if (all || !has(CR1, kBufferedReload))
        state_.reload = reg(ARR);
    for (unsigned channel = 0; channel < kChannels; ++channel)
        if (all || (channelMode(channel) & kBufferedCompare) == 0)
            state_.compares[channel] = reg(CCR1 + 4 * channel);
}

/// Returns the references that rose.
uint32_t Timer::refreshReferences(uint32_t matches) {
    const uint32_t before = state_.references;
    if ((reg(CCMR1) | reg(CCMR2)) == 0)
        return 0;
    for (unsigned channel = 0; channel < kind_.channels; ++channel) {
        const uint32_t value = state_.compares[channel];
        const bool match = bitIsSet(matches, channel) && value <= state_.reload;
        const bool below = down() ? reg(CNT) <= value : reg(CNT) < value;
        bool high = bitIsSet(before, channel);
        switch (bitField(channelMode(channel), 4, 3)) {
        case kSet: high = high || match; break;
        case kClear: high = high && !match; break;
        case kToggle: high = high != match; break;
        case kLow: high = false; break;
        case kHigh: high = true; break;
        case kPwm1: high = below; break;
        case kPwm2: high = !below; break;
        default: break;
        }
        state_.references = (state_.references & ~bit(channel)) | (high ? bit(channel) : 0);
    }
    return state_.references & ~before;
}

void Timer::signal(uint32_t flags, uint32_t risenReferences, uint32_t masterModes) {
    masterModes |= (bitIsSet(flags, 1) ? kOnCompare1 : 0U) | risenReferences << 4;
    const uint32_t signals = flags | (bitIsSet(masterModes, field(CR2, 4, 3)) ? kTrgo : 0) |
                             (bitIsSet(masterModes, field(CR2, 20, 4)) ? kTrgo2 : 0);
    if (signals != 0)
        wiring_.signalled(*this, signals);
    reg(SR) |= flags;
    updateInterrupts();
    driveOutputs();

    if (has(CR2, kRequestOnUpdate))
        flags = (flags & kUpdate) != 0 ? allFlags() : 0;
    for (uint32_t asks = flags & reg(DIER) >> kRequestEnables; asks != 0; asks &= asks - 1)
        dmaRequests_.set(kind_.firstRequest + std::countr_zero(asks), true);
}

void Timer::driveOutputs() {
    if (reg(CCER) == 0 && state_.outputs == decltype(state_.outputs){})
        return;
    const bool allowed = !kind_.hasBreakStage || has(BDTR, kMainOutput);
    for (unsigned output = 0; output < state_.outputs.size(); ++output) {
        const unsigned channel = output % kChannels;
        const bool complement = output >= kChannels;
        const uint32_t bits = field(CCER, 4 * channel + (complement ? 2 : 0), 2);
        // Alone, a complementary output follows the reference itself.
        const bool inverted = bitIsSet(bits, 1) != (complement && has(CCER, bit(4 * channel)));
        Drive drive = bitIsSet(state_.references, channel) != inverted ? Drive::High : Drive::Low;
        if (!allowed || !bitIsSet(bits, 0))
            drive = Drive::Released;
        if (std::exchange(state_.outputs[output], drive) != drive)
            wiring_.outputChanged(*this, output, drive);
    }
}

void Timer::updateInterrupts() {
    const uint32_t pending = reg(SR) & reg(DIER);
    updateIrq_.set((pending & kUpdate) != 0);
    compareIrq_.set((pending & ~kUpdate) != 0);
}

void Timer::schedule() {
    if (counting() && !quiet())
        next_.scheduleAt(state_.origin + ticksToNextEvent() * (state_.prescaler + 1));
    else
        next_.cancel();
}

} // namespace tonebench::stm32
