#include "sim/devices/psoc4/deadlines.h"

#include "sim/devices/psoc4/generator.h"
#include "sim/kernel/bits.h"

namespace tonebench::psoc4 {

namespace {

/// So many samples in a row, each after one period, show that a flag is being polled for them.
constexpr uint32_t kPolledStreak = 4;
/// A pacer gives way to another after so many periods without a sample.
constexpr uint32_t kPeriodsToYield = 3;

} // namespace

Deadlines::Deadlines(Fabric& fabric) : fabric_(fabric) {
    fabric.system().savedState().add("PWM deadlines", bytesOf(state_));
}

void Deadlines::widthWritten(const Generator& generator, Time now) {
    if (!bitIsSet(state_.voices, generator.number()))
        return;
    if (state_.fresh == 0)
        findPacer(now);
    if (state_.pacer == kNobody)
        return;
    state_.fresh = 1;
    fabric_.system().monitor().sampleWritten(now);
}

[[gnu::noinline]] void Deadlines::findPacer(Time now) {
    Generator* candidate = fabric_.interrupter();
    if (candidate == nullptr)
        candidate = findPolled();
    if (candidate == nullptr)
        return;
    if (!pacedBy(candidate->number())) {
        if (!candidate->running() ||
            (state_.pacer != kNobody && state_.periodsUnfed < kPeriodsToYield))
            return;
        candidate->catchUp();
        state_.pacer = candidate->number();
        reportRate(now);
        candidate->plan();
    }
    state_.periodsUnfed = 0;
}

Generator* Deadlines::findPolled() {
    Generator* found = nullptr;
    for (Generator* generator : fabric_.generators()) {
        Polling& polling = state_.polling.at(generator->number());
        if (polling.acknowledges == 0)
            continue;
        polling = {0, polling.acknowledges == 1 ? std::min(polling.streak + 1, kPolledStreak) : 0};
        if (polling.streak == kPolledStreak &&
            (found == nullptr || generator->period() < found->period()))
            found = generator;
    }
    return found;
}

void Deadlines::acknowledged(const Generator& generator) {
    uint32_t& acknowledges = state_.polling.at(generator.number()).acknowledges;
    acknowledges = std::min(acknowledges + 1, 2U);
}

void Deadlines::periodEnded(Time time) {
    reportRate(time);
    state_.periodsUnfed = std::min(state_.periodsUnfed + 1, kPeriodsToYield);
    fabric_.system().monitor().sampleTaken(time, std::exchange(state_.fresh, 0) != 0);
}

void Deadlines::review() {
    state_.voices = findVoices_();
    if (state_.pacer == kNobody ||
        (state_.voices != 0 && fabric_.generators()[state_.pacer]->running()))
        return;
    state_ = {.clockRate = {}, .voices = state_.voices, .polling = {}};
    fabric_.system().monitor().converterRateChanged(fabric_.system().now(), {});
}

void Deadlines::reportRate(Time time) {
    const Generator& pacer = *fabric_.generators()[state_.pacer];
    const Cycles period = pacer.period();
    if (period == state_.period && pacer.clock().frequency() == state_.clockRate)
        return;
    state_.period = period;
    state_.clockRate = pacer.clock().frequency();
    fabric_.system().monitor().converterRateChanged(time, state_.clockRate.scaled(1, period));
}

} // namespace tonebench::psoc4
