#include "sim/runner/sound_hints.h"

#include <fmt/core.h>

#include <cmath>

namespace tonebench {
namespace {

/// For each column of the run so far, how far the louder channel has moved.
std::vector<float> swingsOf(const Simulation& simulation, size_t columns) {
    if (simulation.now() < columns)
        return {};
    const TraceView view = simulation.trace({0, simulation.now(), columns});
    std::vector<float> swings(columns);
    for (size_t column = 0; column < columns; ++column)
        swings[column] = std::max(view.left[column].max - view.left[column].min,
                                  view.right[column].max - view.right[column].min);
    return swings;
}

bool isHeard(const Simulation& simulation) {
    constexpr size_t kColumns = 100;
    constexpr float kFaintest = 0.01F;
    // A level that is set once, as a PWM starts, is no sound.
    constexpr ptrdiff_t kMostSettling = 2;
    const std::vector<float> swings = swingsOf(simulation, kColumns);
    return std::count_if(swings.begin(), swings.end(),
                         [](float swing) { return swing > kFaintest; }) > kMostSettling;
}

} // namespace

std::optional<double> faintDecibels(const Simulation& simulation) {
    constexpr double kFaintDecibels = -30;
    const std::vector<float> swings = swingsOf(simulation, 1);
    if (swings.empty() || swings.front() <= 0)
        return std::nullopt;
    const double decibels = 20 * std::log10(swings.front() / 2);
    return decibels < kFaintDecibels ? std::optional(decibels) : std::nullopt;
}

std::string faintSoundHint(const Simulation& simulation) {
    const std::optional<double> decibels = faintDecibels(simulation);
    if (!decibels)
        return {};
    const std::string& gain = simulation.boardInfo().gainSetting;
    return fmt::format("it is faint, at {:.0f} dB of full scale{}", *decibels,
                       gain.empty() ? "" : fmt::format("; --set {}=DB makes it louder", gain));
}

std::string whyNoSamples(const Simulation& simulation) {
    const auto& bundled = simulation.firmware().bundled;
    if (!simulation.options().verilog.empty() || (bundled && bundled->verilog))
        return "none from the board's converter; what the Verilog plays is not counted";
    if (isHeard(simulation))
        return "heard, but no counter paces its samples, so there are no deadlines to check";
    if (simulation.status().audio.sampleRate != 0)
        return "none: the converter ran, but was never fed";
    const std::string& pin = simulation.boardInfo().jackPinSetting;
    return pin.empty() ? "none: the converter never ran"
                       : fmt::format("none on the jack's pin; --set {}=PIN chooses another", pin);
}

} // namespace tonebench
