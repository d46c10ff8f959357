#include "sim/devices/stm32/dac_deadlines.h"

#include <bit>
#include <utility>

namespace tonebench::stm32 {

namespace {

/// Outside a timer's handler, this many samples in step with its flag show that it is the pacer.
constexpr uint32_t kPolledSamples = 16;

std::optional<Gate> timerBehind(std::optional<Dac::Trigger> trigger) {
    switch (trigger.value_or(Dac::kSoftware)) {
    case Dac::kTim2: return Gate::Tim2;
    case Dac::kTim6: return Gate::Tim6;
    case Dac::kTim7: return Gate::Tim7;
    default: return std::nullopt;
    }
}

} // namespace

DacDeadlines::DacDeadlines(System& system, std::deque<Timer>& timers, const Dac& dac,
                           RefillWatch& refills)
    : system_(system), timers_(timers), dac_(dac), refills_(refills) {
    system.savedState().add("DAC deadlines", bytesOf(state_));
}

void DacDeadlines::dataWritten(uint32_t channels, const DmaTransfer* transfer,
                               std::optional<unsigned> irq) {
    const bool newSample = state_.channels == 0 || (state_.channels & channels) != 0;
    if (newSample) {
        const Pacer found = findPacer(channels, transfer, irq);
        consider(found.signal != 0 ? found : findPolled());
    }
    state_.channels = newSample ? channels : state_.channels | channels;
    // A second channel that comes after the deadline does not make the next sample.
    if (state_.pacer.signal == 0 || (!newSample && state_.fresh == 0))
        return;
    state_.fresh = 1;

    const Time now = system_.now();
    if (transfer == nullptr) {
        system_.monitor().sampleWritten(now);
    } else if (const auto buffered = refills_.fetch(std::countr_zero(channels), *transfer)) {
        state_.bufferedAt = std::max(state_.bufferedAt, *buffered);
        state_.fetchedAt = now;
    } else {
        state_.movedAt = now;
    }
}

void DacDeadlines::switchedOff() {
    adopt({});
}

void DacDeadlines::timerSignalled(const Timer& timer, uint32_t signals) {
    if ((signals & state_.pacer.signal) == 0 || !paces(timer))
        return;
    reportRate();
    Monitor& monitor = system_.monitor();
    if (state_.fetchedAt != kNever)
        monitor.bufferedSampleTaken(state_.fetchedAt, state_.bufferedAt);
    else if (state_.movedAt != kNever)
        monitor.bufferedSampleTaken(system_.now(), state_.movedAt);
    else
        monitor.sampleTaken(system_.now(), state_.fresh != 0);
    state_.fetchedAt = state_.movedAt = kNever;
    state_.bufferedAt = state_.fresh = 0;
}

void DacDeadlines::timerAcknowledged(const Timer& timer, uint32_t signals) {
    if (paces(timer) && (signals & state_.pacer.signal) != 0)
        state_.channels = 0;
    for (size_t index = 0; index < kTimers; ++index) {
        if (&timers_[index] != &timer)
            continue;
        state_.polling[index].signal = signals & -signals;
        ++state_.polling[index].acknowledges;
    }
}

void DacDeadlines::timerStopped(const Timer& timer) {
    if (paces(timer))
        adopt({});
}

bool DacDeadlines::paces(const Timer& timer) const {
    return state_.pacer.signal != 0 && &timers_[state_.pacer.timer] == &timer;
}

DacDeadlines::Pacer DacDeadlines::findPacer(uint32_t channels, const DmaTransfer* transfer,
                                            std::optional<unsigned> irq) const {
    const std::optional<Gate> trigger = timerBehind(dac_.triggerOf(std::countr_zero(channels)));
    uint32_t index = 0;
    for (const Timer& timer : timers_) {
        uint32_t signal = 0;
        if (trigger)
            signal = trigger == timer.gate() ? Timer::kTrgo : 0;
        else if (transfer != nullptr)
            signal = transfer->requests >> timer.kind().firstRequest & lowMask(5);
        else if (irq)
            signal = timer.signalBehind(*irq);
        if (signal != 0 && timer.counting())
            return {index, signal & -signal};
        ++index;
    }
    return {};
}

/// For main code or a task that waits for a timer, clears its flag and writes one sample.
DacDeadlines::Pacer DacDeadlines::findPolled() {
    Pacer found;
    for (uint32_t index = 0; index < kTimers; ++index) {
        Polling& polling = state_.polling[index];
        polling.streak = std::exchange(polling.acknowledges, 0) == 1
                             ? std::min(polling.streak + 1, kPolledSamples)
                             : 0;
        if (polling.streak == kPolledSamples && timers_[index].counting())
            found = {index, polling.signal};
    }
    return found;
}

/// Another timer takes over with its second sample in a row, so of two the faster one paces.
void DacDeadlines::consider(Pacer candidate) {
    if (candidate.signal == 0 || candidate == state_.pacer)
        state_.rival = {};
    else if (state_.pacer.signal == 0 || std::exchange(state_.rival, candidate) == candidate)
        adopt(candidate);
}

void DacDeadlines::adopt(Pacer pacer) {
    if (state_.pacer.signal != 0) {
        timers_[state_.pacer.timer].setWatched(false);
        system_.monitor().converterRateChanged(system_.now(), {});
    }
    state_ = {};
    if (pacer.signal == 0)
        return;
    timers_[pacer.timer].setWatched(true);
    state_.pacer = pacer;
    reportRate();
}

void DacDeadlines::reportRate() {
    const Timer& timer = timers_[state_.pacer.timer];
    const Cycles period = timer.periodOf(state_.pacer.signal);
    if (period == 0 || (period == state_.period && timer.clockRate() == state_.clockRate))
        return;
    state_.period = period;
    state_.clockRate = timer.clockRate();
    system_.monitor().converterRateChanged(system_.now(), state_.clockRate.scaled(1, period));
}

} // namespace tonebench::stm32
