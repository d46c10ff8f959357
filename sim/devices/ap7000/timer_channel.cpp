#include "sim/devices/ap7000/timer_channel.h"

namespace tonebench::ap7000 {

namespace {

// clang-format off
enum CommandBit : uint8_t { CLKEN, CLKDIS, SWTRG };
enum ModeField : uint8_t {
    TCCLKS = 0, CLKI = 3, BURST = 4, CPCTRG = 14, WAVE = 15,
    // In capture mode.
    LDBSTOP = 6, LDBDIS = 7, ETRGEDG = 8, ABETRG = 10, LDRA = 16, LDRB = 18,
    // In waveform mode, where CPCTRG is the upper bit of WAVSEL.
    CPCSTOP = 6, CPCDIS = 7, EEVTEDG = 8, EEVT = 10, ENETRG = 12, UPDOWN = 13,
    ACPA = 16, ACPC = 18, AEEVT = 20, ASWTRG = 22, BCPB = 24, BCPC = 26, BEEVT = 28, BSWTRG = 30,
};
enum StatusBit : uint32_t {
    COVFS = 1 << 0, LOVRS = 1 << 1, CPAS = 1 << 2, CPBS = 1 << 3, CPCS = 1 << 4,
    LDRAS = 1 << 5, LDRBS = 1 << 6, ETRGS = 1 << 7,
    CLKSTA = 1 << 16, MTIOA = 1 << 17, MTIOB = 1 << 18,
};
// clang-format on

enum Action : uint8_t { kNone, kSet, kClear, kToggle };
constexpr uint32_t kFirstExternalClock = 5;
constexpr uint32_t kLargestCount = 0xffff;
/// By then one whole period has gone by without a change, so all later ones will.
constexpr uint8_t kSettled = 2;

/// `selection` is none, rising, falling or both.
bool edgeSeen(uint32_t selection, unsigned input, uint16_t before, uint16_t after) {
    return bitIsSet(before ^ after, input) && bitIsSet(selection, bitIsSet(after, input) ? 0 : 1);
}

} // namespace

TimerChannel::TimerChannel(State& state, const std::string& name, Clock& busClock, Clock& slowClock,
                           const Wiring& wiring, std::function<void()> outputChanged)
    : state_(state), busClock_(busClock), slowClock_(slowClock), wiring_(wiring),
      outputChanged_(std::move(outputChanged)), ticks_(busClock.scheduler(), name),
      landmark_(ticks_, name, [this] {
          catchUp();
          publish();
      }) {
    busClock.onChange([this] { selectClock(); });
    slowClock.onChange([this] { selectClock(); });
}

void TimerChannel::reset() {
    state_ = {.inputs = state_.inputs};
    selectClock();
    publish();
}

uint32_t TimerChannel::read(uint32_t offset) {
    switch (offset) {
    case CMR: return state_.cmr;
    case CV:
        if (counting()) {
            catchUp();
            publish();
        }
        return state_.count;
    case RA: state_.raUnread = false; return state_.ra;
    case RB: state_.rbUnread = false; return state_.rb;
    case RC: return state_.rc;
    case SR: return readStatus();
    default: return state_.imr;
    }
}

uint32_t TimerChannel::readStatus() {
    uint32_t bits = 0;
    if (state_.status != 0) {
        catchUp();
        bits = state_.status;
        state_.status = 0;
        replan();
    }
    const bool a = inWaveformMode() ? state_.outputA : bitIsSet(state_.inputs, TIOA);
    const bool b = drivesTiob() ? state_.outputB : bitIsSet(state_.inputs, TIOB);
    return bits | (state_.enabled ? CLKSTA : 0U) | (a ? MTIOA : 0U) | (b ? MTIOB : 0U);
}

void TimerChannel::write(uint32_t offset, uint32_t value) {
    const auto change = [this](uint32_t& setting, uint32_t wanted) {
        if (wanted == setting)
            return;
        catchUp();
        setting = wanted;
        state_.descending &= countsUpAndDown();
        selectClock();
        replan();
    };
    switch (offset) {
    case CMR: return change(state_.cmr, value);
    case RA: return change(state_.ra, value & kLargestCount);
    case RB: return change(state_.rb, value & kLargestCount);
    case RC: return change(state_.rc, value & kLargestCount);
    case IER: state_.imr |= value & 0xff; return publish();
    case IDR: state_.imr &= ~value; return publish();
    default: break;
    }
    const bool enabled = (state_.enabled || bitIsSet(value, CLKEN)) && !bitIsSet(value, CLKDIS);
    if (enabled != state_.enabled) {
        catchUp();
        state_.enabled = enabled;
        replan();
    }
    if (bitIsSet(value, SWTRG))
        softwareTrigger();
}

void TimerChannel::softwareTrigger() {
    catchUp();
    trigger();
    if (inWaveformMode()) {
        act(state_.outputA, ASWTRG);
        if (drivesTiob())
            act(state_.outputB, BSWTRG);
    }
    replan();
}

void TimerChannel::setInputs(uint16_t inputs) {
    const uint16_t before = state_.inputs;
    if (inputs == before)
        return;
    catchUp();
    state_.inputs = inputs;
    const uint32_t source = mode(TCCLKS, 3);
    if (source >= kFirstExternalClock &&
        edgeSeen(1 + mode(CLKI), source - kFirstExternalClock, before, inputs))
        advance(1);

    if (!inWaveformMode()) {
        capture(before);
    } else if (edgeSeen(mode(EEVTEDG, 2), drivesTiob() ? mode(EEVT, 2) - 1 : unsigned{TIOB}, before,
                        inputs)) {
        flag(ETRGS);
        act(state_.outputA, AEEVT);
        if (drivesTiob())
            act(state_.outputB, BEEVT);
        if (mode(ENETRG) != 0)
            trigger();
    }
    replan();
}

/// RA and RB are loaded in turn, starting with RA after each trigger.
void TimerChannel::capture(uint16_t before) {
    const bool loadsRb = state_.awaitingRb;
    if (state_.enabled && edgeSeen(mode(loadsRb ? LDRB : LDRA, 2), TIOA, before, state_.inputs)) {
        bool& unread = loadsRb ? state_.rbUnread : state_.raUnread;
        flag((loadsRb ? LDRBS : LDRAS) | (unread ? LOVRS : 0U));
        unread = true;
        (loadsRb ? state_.rb : state_.ra) = state_.count;
        state_.awaitingRb = !loadsRb;
        state_.started &= !loadsRb || mode(LDBSTOP) == 0;
        state_.enabled &= !loadsRb || mode(LDBDIS) == 0;
    }
    if (edgeSeen(mode(ETRGEDG, 2), mode(ABETRG) != 0 ? TIOA : TIOB, before, state_.inputs)) {
        flag(ETRGS);
        trigger();
    }
}

void TimerChannel::trigger() {
    if (!state_.enabled)
        return;
    state_.awaitingRb = false;
    if (countsUpAndDown() && state_.started && state_.count != 0)
        state_.descending = !state_.descending;
    else
        state_.triggered = true;
    state_.started = true;
}

uint32_t TimerChannel::mode(unsigned position, unsigned width) const {
    return bitField(state_.cmr, position, width);
}

bool TimerChannel::inWaveformMode() const {
    return mode(WAVE) != 0;
}

bool TimerChannel::countsUpAndDown() const {
    return inWaveformMode() && mode(UPDOWN) != 0;
}

/// TIOB is an input when it is chosen as the external event, as it is after reset.
bool TimerChannel::drivesTiob() const {
    return inWaveformMode() && mode(EEVT, 2) != 0;
}

bool TimerChannel::counting() const {
    const uint32_t gate = mode(BURST, 2);
    return state_.enabled && state_.started && (gate == 0 || bitIsSet(state_.inputs, gate - 1));
}

/// Where a rising count turns round, or becomes zero.
uint32_t TimerChannel::top() const {
    if (mode(CPCTRG) != 0 && state_.count < state_.rc)
        return state_.rc;
    return countsUpAndDown() && state_.count < kLargestCount ? kLargestCount : kLargestCount + 1;
}

uint32_t TimerChannel::ticksToLandmark() const {
    if (state_.triggered)
        return 1;
    uint32_t distance = state_.descending ? state_.count : top() - state_.count;
    for (const uint32_t compare : {state_.ra, state_.rb, state_.rc}) {
        // One that lies behind the count wraps round to a huge distance.
        const uint32_t ahead = state_.descending ? state_.count - compare : compare - state_.count;
        if (ahead != 0)
            distance = std::min(distance, ahead);
    }
    return distance;
}

/// TIMER_CLOCK1 is the 32 kHz oscillator, and the other four divide the bus by 4, 8, 16 and 32.
void TimerChannel::selectClock() {
    const uint32_t source = mode(TCCLKS, 3);
    if (source >= kFirstExternalClock || !busClock_.running())
        ticks_.setFrequency({});
    else if (source == 0)
        ticks_.setFrequency(slowClock_.frequency());
    else
        ticks_.setFrequency(busClock_.frequency().scaled(1, 2U << source));
}

void TimerChannel::catchUp() {
    const Cycles now = std::max(ticks_.cycles(), state_.countedTo);
    advance(now - state_.countedTo);
    state_.countedTo = now;
}

void TimerChannel::advance(Cycles ticks) {
    while (ticks != 0 && counting()) {
        if (state_.quietPeriods == kSettled && state_.count == 0)
            ticks %= countsUpAndDown() ? 2 * top() : top();
        const uint32_t distance = ticksToLandmark();
        if (ticks < distance) {
            state_.count += state_.descending ? -ticks : ticks;
            return;
        }
        ticks -= distance;
        reachLandmark();
    }
}

void TimerChannel::reachLandmark() {
    const uint32_t turningPoint = top();
    if (state_.triggered) {
        state_.triggered = false;
        state_.count = 0;
    } else {
        state_.count += state_.descending ? -ticksToLandmark() : ticksToLandmark();
    }

    const bool atTop = !state_.descending && state_.count == turningPoint;
    if (atTop && (mode(CPCTRG) == 0 || state_.count != state_.rc))
        flag(COVFS);
    state_.count &= kLargestCount;
    const uint32_t reached = state_.count;
    const bool atRc = reached == state_.rc;
    const bool stops = atRc && inWaveformMode() && (mode(CPCSTOP) != 0 || mode(CPCDIS) != 0);
    if (atTop && countsUpAndDown())
        state_.descending = true;
    else if (atTop && !stops)
        state_.count = 0;
    if (state_.count == 0) {
        state_.descending = false;
        state_.quietPeriods = std::min<uint8_t>(state_.quietPeriods + 1, kSettled);
    }

    if (atRc)
        flag(CPCS);
    if (!inWaveformMode()) {
        state_.awaitingRb &= !atRc || mode(CPCTRG) == 0; // RC's trigger counts as any other.
        return;
    }
    // When two compares meet on one output, RC's action prevails.
    const auto compare = [&](uint32_t value, uint32_t bit, bool& output, unsigned own,
                             unsigned onRc) {
        const bool matches = value == reached || value == state_.count;
        if (matches)
            flag(bit);
        if (atRc && mode(onRc, 2) != kNone)
            act(output, onRc);
        else if (matches)
            act(output, own);
    };
    compare(state_.ra, CPAS, state_.outputA, ACPA, ACPC);
    // While TIOB is an input, RB is not compared and nothing acts on the output.
    if (drivesTiob())
        compare(state_.rb, CPBS, state_.outputB, BCPB, BCPC);
    if (stops) {
        state_.started = false;
        state_.enabled &= mode(CPCDIS) == 0;
    }
}

void TimerChannel::flag(uint32_t bits) {
    if ((state_.status & bits) != bits)
        state_.quietPeriods = 0;
    state_.status |= bits;
}

void TimerChannel::act(bool& output, unsigned actionField) {
    const uint32_t action = mode(actionField, 2);
    const bool level = action == kToggle ? !output : action == kNone ? output : action == kSet;
    if (level != output)
        state_.quietPeriods = 0;
    output = level;
}

/// Brings the pins, the interrupt line and the pending event into line with the state.
void TimerChannel::publish() {
    wiring_.tioa.drive(inWaveformMode(), state_.outputA);
    wiring_.tiob.drive(drivesTiob(), state_.outputB);
    outputChanged_();
    wiring_.interrupt.set((state_.status & state_.imr) != 0);
    if (counting() && state_.quietPeriods != kSettled)
        landmark_.scheduleAt(state_.countedTo + ticksToLandmark());
    else
        landmark_.cancel();
}

void TimerChannel::replan() {
    state_.quietPeriods = 0;
    publish();
}

} // namespace tonebench::ap7000
