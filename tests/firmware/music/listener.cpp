#include "tests/firmware/music/listener.h"

#include "boards/registry.h"
#include "sim/audio/signal_analysis.h"

#include <cmath>
#include <numbers>

namespace tonebench {
namespace {

constexpr double kRate = Simulation::kFrameRate;
constexpr double kTurn = 2 * std::numbers::pi;

} // namespace

double hertzOf(int key) {
    return 440 * std::exp2((key - 69) / 12.0);
}

double Sound::rms() const {
    return rmsLevel(samples_);
}

double Sound::peak() const {
    float most = 0;
    for (const float sample : samples_)
        most = std::max(most, std::abs(sample));
    return most;
}

bool Sound::silent() const {
    return toDecibels(rms()) < -60;
}

double Sound::pitch() const {
    return estimatePitch(samples_, kRate).value_or(0);
}

/// One bin of a Fourier transform, through a Hann window.
double Sound::levelAt(double hertz) const {
    const auto count = static_cast<double>(samples_.size());
    double real = 0;
    double imaginary = 0;
    double index = 0;
    for (const float sample : samples_) {
        const double windowed = sample * (1 - std::cos(kTurn * index / count));
        real += windowed * std::cos(kTurn * hertz * index / kRate);
        imaginary += windowed * std::sin(kTurn * hertz * index / kRate);
        ++index;
    }
    return 2 * std::hypot(real, imaginary) / count;
}

double Sound::harmonic(int key, int number) const {
    return levelAt(number * hertzOf(key)) / levelAt(hertzOf(key));
}

bool Sound::holds(int key) const {
    constexpr double kAudible = 0.01;
    constexpr double kStep = 0.005;
    double loudest = 0;
    int loudestAt = 0;
    for (int step = -6; step <= 6; ++step) {
        if (const double level = levelAt(hertzOf(key) * (1 + step * kStep)); level > loudest) {
            loudest = level;
            loudestAt = step;
        }
    }
    return loudest > kAudible && std::abs(loudestAt) <= 1;
}

Listener::Listener(const std::string& firmware, const Settings& settings) {
    RunOptions options;
    options.settings = settings;
    simulation_ = std::make_unique<Simulation>(Catalogue(allBoards()).open(firmware), options);
    wait(ms(200));
}

unsigned Listener::leds() const {
    const std::vector<double> shares = status().indicators;
    unsigned lit = 0;
    for (size_t number = 0; number < shares.size(); ++number)
        lit |= shares[number] > 0.5 ? 1U << number : 0;
    return lit;
}

void Listener::wait(Time time) {
    simulation_->runUntil(now() + time);
    if (const auto& stop = simulation_->stopped())
        throw std::runtime_error(stop->summary);
    if (!simulation_->notices().empty())
        throw std::runtime_error(simulation_->notices().front().text);
}

Sound Listener::listen(Time time) {
    wait(time);
    return Sound(toMono(simulation_->recentAudio(static_cast<size_t>(toSeconds(time) * kRate))));
}

void Listener::click(const std::vector<size_t>& switches) {
    press(switches);
    wait(kTouch);
    release(switches);
    wait(kTouch);
}

void Listener::set(const std::vector<size_t>& switches, double value) {
    for (const size_t number : switches)
        simulation_->setControl(
            findControl(simulation_->boardInfo(), "SW" + std::to_string(number)), value);
}

} // namespace tonebench
