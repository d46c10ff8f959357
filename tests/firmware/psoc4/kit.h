#pragma once

#include "boards/psoc4/psoc4.h"
#include "sim/analysis/scope.h"
#include "sim/audio/signal_analysis.h"
#include "sim/runner/simulation.h"

namespace tonebench::psoc4 {

constexpr Time kMs = kMillisecond;

/// The board, running a file or a bundled firmware.
class Kit : public Simulation {
public:
    explicit Kit(const std::string& name, RunOptions asked = {})
        : Simulation(open(name), std::move(asked)) {}

    void wait(Time time) { runUntil(now() + time); }
    /// For up to a second.
    std::vector<float> listen(Time time) {
        wait(time);
        return toMono(recentAudio(time * kFrameRate / kSecond));
    }
    double pitch(Time time) { return estimatePitch(listen(time), kFrameRate).value_or(0); }
    PinMeasurement measure(std::string_view pin, Time time) {
        const PinTrace& trace = watchPin(pin);
        const Time from = now();
        wait(time);
        return trace.measure(from, now());
    }

private:
    static Firmware open(const std::string& name) {
        static const BoardInfo boards[] = {describe()};
        return Catalogue(boards).open(name);
    }
};

inline RunOptions with(Settings settings) {
    RunOptions options;
    options.settings = std::move(settings);
    return options;
}

} // namespace tonebench::psoc4
