#pragma once

#include "sim/runner/simulation.h"

namespace tonebench {

constexpr Time ms(double milliseconds) {
    return static_cast<Time>(milliseconds * kMillisecond);
}

/// Equal temperament, by MIDI note number.
double hertzOf(int key);

/// A stretch of sound from the jack.
class Sound {
public:
    explicit Sound(std::vector<float> samples) : samples_(std::move(samples)) {}

    double rms() const;
    double peak() const;
    bool silent() const;
    /// The fundamental of a lone tone, or 0.
    double pitch() const;
    /// The amplitude of one partial.
    double levelAt(double hertz) const;
    /// The amplitude of a harmonic of the note, as a share of its fundamental's.
    double harmonic(int key, int number) const;
    /// Whether an audible partial lies within 1 % of the note, and none louder within 3 %.
    bool holds(int key) const;

private:
    std::vector<float> samples_;
};

/// Someone at an STK1000 that runs bundled firmware and has had time to start.
class Listener {
public:
    explicit Listener(const std::string& firmware, const Settings& settings = {});

    Time now() const { return simulation_->now(); }
    Status status() const { return simulation_->status(); }
    uint64_t lost(Loss kind) const { return status().audio.losses[kind]; }
    double led(size_t number) const { return status().indicators.at(number); }
    /// Those that are lit for most of the time. Bit n is LEDn.
    unsigned leds() const;

    /// Throws if the firmware stops or earns a warning.
    void wait(Time time);
    /// For up to a second.
    Sound listen(Time time);

    /// Moves switches together. No time passes.
    void press(const std::vector<size_t>& switches) { set(switches, 1); }
    void release(const std::vector<size_t>& switches) { set(switches, 0); }
    /// Down and up, each for kTouch.
    void click(const std::vector<size_t>& switches);
    static constexpr Time kTouch = ms(30);

    Simulation& simulation() { return *simulation_; }

private:
    void set(const std::vector<size_t>& switches, double value);

    std::unique_ptr<Simulation> simulation_;
};

} // namespace tonebench
