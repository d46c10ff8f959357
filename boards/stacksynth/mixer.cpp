#include "boards/stacksynth/mixer.h"

#include <algorithm>

namespace tonebench::stacksynth {

/// When full, which takes millions of steps a second, the newest takes the place of the last.
void Mixer::step(size_t input, Time time, StereoLevel level) {
    Input& line = inputs_.at(input);
    line.count = std::min(line.count + 1, line.steps.size());
    line.steps[line.count - 1] = {time, level};
}

void Mixer::mixUntil(Time time, Time delay, Monitor& monitor) {
    std::array<size_t, kInputs> mixed{};
    const auto nextOf = [&](size_t input) {
        const Input& line = inputs_[input];
        return mixed[input] < line.count ? line.steps[mixed[input]].time : kNever;
    };
    for (;;) {
        Time soonest = kNever;
        for (size_t input = 0; input < kInputs; ++input)
            soonest = std::min(soonest, nextOf(input));
        if (soonest > time)
            break;
        StereoLevel sum;
        for (size_t input = 0; input < kInputs; ++input) {
            Input& line = inputs_[input];
            if (nextOf(input) == soonest)
                line.level = line.steps[mixed[input]++].level;
            sum = {sum.left + line.level.left, sum.right + line.level.right};
        }
        monitor.outputChanged(soonest + delay, sum);
    }
    for (size_t input = 0; input < kInputs; ++input) {
        Input& line = inputs_[input];
        std::shift_left(line.steps.begin(), line.steps.begin() + line.count, mixed[input]);
        line.count -= mixed[input];
    }
}

} // namespace tonebench::stacksynth
