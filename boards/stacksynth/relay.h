#pragma once

#include "sim/kernel/system.h"

namespace tonebench::stacksynth {

/// Passes on to the user what one module of several has to say. It is the monitor of a module
/// that is not in focus.
class Relay final : public Monitor {
public:
    Relay(System& module, System& focus, size_t number);

    /// Text goes on in whole lines, so that those of different modules do not mingle.
    void consoleWritten(std::string_view text) override;
    void sampleTaken(Time time, bool fresh) override;
    void bufferedSampleTaken(Time time, Time writtenAt) override {
        sampleTaken(time, writtenAt != kNever);
    }
    void converterRateChanged(Time time, Frequency rate) override;
    /// Passes on warnings, a halt, and a line that has stayed unfinished.
    void poll(Time now);

private:
    void printLine();

    struct State {
        Time lastText = 0;
        Time gapSince = kNever; ///< The first of the deadlines now being missed.
        uint64_t doubtful = 0;  ///< The last gap was a rest, unless another sample follows at once.
        uint32_t samples = 0;
        uint32_t length = 0;
        std::array<char, 256> line{};
    } state_;
    System& module_;
    System& focus_;
    size_t number_;
    size_t warningsTold_ = 0;
};

} // namespace tonebench::stacksynth
