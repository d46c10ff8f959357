#pragma once

#include "sim/analysis/actor.h"
#include "sim/profile/results.h"

namespace tonebench {

/// What the trace alone shows of a loss: the cause, and whom to profile for which stretch of time.
struct Finding {
    /// Which sentence tells the cause.
    enum class Form : uint8_t {
        Once,          ///< One stretch took `spent`, where there was time for `budget`.
        PerSample,     ///< The same figures, for each sample of a lasting overload.
        ManyRuns,      ///< The culprit took `spent` out of `budget`, in pieces.
        Waiting,       ///< The producer had stopped to wait.
        SwitchedOff,   ///< The feeder's interrupt was not requested for `spent`.
        OtherPace,     ///< Firmware makes `otherHertz` samples a second.
        SlowCpu,       ///< The processor was meant to run at `otherHertz`.
        FastConverter, ///< The converter was meant to, or if that is 0, runs beyond any audio rate.
    };

    LossEvent loss;
    Cause cause = Cause::Unknown;
    Form form = Form::Once;
    Actor feeder{}; ///< Who should have made the sample.
    Actor culprit{};
    bool buffered = false;   ///< The budget is what a FIFO or a buffer held, and not one sample.
    bool unfinished = false; ///< So `spent` is only a lower bound.

    Cycles budget = 0;
    Cycles spent = 0;
    Cycles entry = 0;       ///< What the feeder's handler takes to enter.
    double othersShare = 0; ///< Of `spent`, what went to others than the culprit.
    Time from = 0;
    Time to = 0;
    Time lastOfEpisode = 0; ///< Of the unbroken row of losses that this one belongs to.

    double cpuHertz = 0;
    double sampleRate = 0;
    double otherHertz = 0;
    std::string variable; ///< The firmware's own, that holds `otherHertz`.

    bool sameCauseAs(const Finding& other) const {
        return loss.kind == other.loss.kind && cause == other.cause && culprit == other.culprit &&
               (form == Form::Waiting) == (other.form == Form::Waiting);
    }
};

} // namespace tonebench
