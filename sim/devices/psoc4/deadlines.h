#pragma once

#include "sim/kernel/system.h"

namespace tonebench::psoc4 {

class Fabric;
class Generator;

/// A PWM repeats its width for ever, so it has no deadlines of its own. This finds the counter that
/// paces its samples, and tells the monitor of each of that one's periods. It only observes.
/// docs/psoc4.md has the rules.
class Deadlines {
public:
    explicit Deadlines(Fabric& fabric);

    /// Says which counters reach the audio pins: a bit for each, by its number.
    void findVoicesWith(std::function<uint32_t()> find) { findVoices_ = std::move(find); }
    bool pacedBy(uint32_t generator) const { return state_.pacer == generator; }

    void widthWritten(const Generator& generator, Time now);
    /// Firmware has cleared the flag for the end of its period.
    void acknowledged(const Generator& generator);
    void periodEnded(Time time);
    /// After a counter has started or stopped, or a clock or a route has changed.
    void review();

private:
    static constexpr uint32_t kNobody = ~0U;
    static constexpr size_t kMostGenerators = 8;

    /// How a counter's flag and the samples have alternated.
    struct Polling {
        uint32_t acknowledges = 0; ///< Since the last sample.
        uint32_t streak = 0;
    };

    void findPacer(Time now);
    Generator* findPolled();
    void reportRate(Time time);

    struct State {
        Frequency clockRate; ///< These two make the rate last reported.
        Cycles period = 0;
        uint32_t voices = 0;
        uint32_t pacer = kNobody;
        uint32_t fresh = 0;
        uint32_t periodsUnfed = 0; ///< By the pacer's own doing.
        std::array<Polling, kMostGenerators> polling;
    } state_;
    Fabric& fabric_;
    std::function<uint32_t()> findVoices_ = [] { return 0U; };
};

} // namespace tonebench::psoc4
