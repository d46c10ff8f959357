#pragma once

#include "sim/kernel/monitor.h"
#include "sim/kernel/saved_state.h"

namespace tonebench::stacksynth {

/// Sums the sound of machines that run one after another over the same stretch of time.
class Mixer {
public:
    static constexpr size_t kInputs = 4;

    explicit Mixer(SavedState& savedState) { savedState.add("mixer", bytesOf(inputs_)); }

    void step(size_t input, Time time, StereoLevel level);
    /// Tells of the steps up to `time`, which every input has reached, each `delay` later.
    void mixUntil(Time time, Time delay, Monitor& monitor);

private:
    struct Step {
        Time time = 0;
        StereoLevel level;
    };
    struct Input {
        StereoLevel level;
        size_t count = 0;
        std::array<Step, 256> steps;
    };
    std::array<Input, kInputs> inputs_;
};

} // namespace tonebench::stacksynth
