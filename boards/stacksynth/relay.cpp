#include "boards/stacksynth/relay.h"

#include "sim/analysis/deadlines.h"

#include <fmt/core.h>

#include <utility>

namespace tonebench::stacksynth {

namespace {

/// Many characters' time, even at 9600 baud.
constexpr Time kLongestPause = 20 * kMillisecond;

} // namespace

Relay::Relay(System& module, System& focus, size_t number)
    : module_(module), focus_(focus), number_(number) {
    module.savedState().add("relay", bytesOf(state_));
    module.diagnostics().setPrefix(fmt::format("module {}: ", number));
    if (&module != &focus)
        module.setMonitor(*this);
}

void Relay::consoleWritten(std::string_view text) {
    state_.lastText = module_.now();
    for (const char letter : text) {
        state_.line[state_.length++] = letter;
        if (letter == '\n' || state_.length == state_.line.size())
            printLine();
    }
}

/// Only the module in focus is analysed, so this looks just for gaps that cannot be rests.
void Relay::sampleTaken(Time time, bool fresh) {
    if (!fresh) {
        state_.gapSince = std::min(state_.gapSince, time);
        return;
    }
    const Time since = std::exchange(state_.gapSince, kNever);
    const bool failing =
        since != kNever && state_.samples > 1 && time - since <= Deadlines::kShortestRest;
    const bool doubtful = failing && time - since > Deadlines::kShortestRenewal;
    const bool confirmed = std::exchange(state_.doubtful, doubtful) != 0 && since == kNever;
    if ((failing && !doubtful) || confirmed)
        module_.diagnostics().warn(
            Blame::Firmware,
            fmt::format("the DAC had an underrun; to see why, use --set focus={}", number_));
    state_.samples = since != kNever ? 1 : std::min(state_.samples + 1, 2U);
}

void Relay::converterRateChanged(Time /*time*/, Frequency rate) {
    if (rate.stopped())
        state_.samples = 0;
}

void Relay::poll(Time now) {
    if (state_.length != 0 && (now > state_.lastText + kLongestPause || module_.halted()))
        printLine();
    if (&module_ == &focus_)
        return;
    const std::vector<Warning>& warnings = module_.diagnostics().warnings();
    for (; warningsTold_ < warnings.size(); ++warningsTold_)
        focus_.diagnostics().adopt(warnings[warningsTold_]);
    if (module_.halted())
        focus_.halt(*module_.halted());
}

void Relay::printLine() {
    const std::string_view line(state_.line.data(), std::exchange(state_.length, 0));
    const std::string prefix = &module_ == &focus_ ? "" : fmt::format("[{}] ", number_);
    focus_.monitor().consoleWritten(
        fmt::format("{}{}{}", prefix, line, line.ends_with('\n') ? "" : "\n"));
}

} // namespace tonebench::stacksynth
