#include "sim/audio/signal_analysis.h"
#include "sim/formats/spelling.h"
#include "sim/scenario/check.h"

#include <cmath>
#include <complex>
#include <numbers>

namespace tonebench {
namespace {

using Samples = std::vector<float>;

constexpr double kRate = Simulation::kFrameRate;
constexpr double kSilentDecibels = -60;
constexpr double kAudible = 0.01;
constexpr Time kSpectralRetry = 10 * kMillisecond;

Samples latestSound(const Simulation& simulation, const Stretch& stretch, Time length) {
    const auto framesBefore = [](Time time) { return std::llround(toSeconds(time) * kRate); };
    const Time now = simulation.now();
    const auto count = framesBefore(now) - framesBefore(now - std::min(now, length));
    std::vector<StereoLevel> frames = simulation.recentAudio(std::max<size_t>(count, 1));
    for (StereoLevel& frame : frames) {
        if (stretch.channel == Stretch::Channel::Left)
            frame.right = frame.left;
        else if (stretch.channel == Stretch::Channel::Right)
            frame.left = frame.right;
    }
    return toMono(frames);
}

Samples soundOf(const Simulation& simulation, const Stretch& stretch) {
    return latestSound(simulation, stretch,
                       stretch.kind == Stretch::Kind::Span ? stretch.piece : stretch.lookBack);
}

/// The amplitude at one frequency, through a Hann window.
double amplitudeAt(const Samples& samples, double hertz) {
    constexpr double kTurn = 2 * std::numbers::pi;
    const auto count = static_cast<double>(std::max<size_t>(samples.size(), 1));
    const std::complex<double> toneStep = std::polar(1.0, kTurn * hertz / kRate);
    const std::complex<double> windowStep = std::polar(1.0, kTurn / count);
    std::complex<double> tone = 1;
    std::complex<double> window = 1;
    std::complex<double> sum = 0;
    for (const float sample : samples) {
        sum += sample * (1 - window.real()) * tone;
        tone *= toneStep;
        window *= windowStep;
    }
    return 2 * std::abs(sum) / count;
}

/// Whether the loudest partial within 3 % of a note is that note, and audible.
Judgement findNote(const Samples& samples, double hertz) {
    constexpr double kReach = 0.03;
    constexpr double kTolerance = 0.0075;
    // Steps of at most 0.25 % and half a bin, so that no peak falls between two.
    const double bins = kReach * hertz * static_cast<double>(samples.size()) / kRate;
    const int steps = std::max(12, static_cast<int>(2 * bins));
    double loudest = 0;
    double offset = 0;
    for (int step = -steps; step <= steps; ++step) {
        const double amplitude = amplitudeAt(samples, hertz * (1 + kReach * step / steps));
        if (amplitude > loudest) {
            loudest = amplitude;
            offset = kReach * step / steps;
        }
    }
    if (loudest <= kAudible)
        return {false,
                fmt::format("nothing above -40 dB near it ({:.0f} dB)", toDecibels(loudest))};
    return {std::abs(offset) <= kTolerance + 1e-9,
            fmt::format("{:.1f} dB at {:.1f} Hz", toDecibels(loudest), hertz * (1 + offset))};
}

double frequencyIn(const Yaml& source) {
    const double hertz =
        source.as([](std::string_view text) { return parseQuantity(text, Quantity::Hertz); });
    if (hertz <= 0 || hertz >= kRate / 2)
        source.fail("the jack is heard from 0 to 24 kHz; give a frequency between them");
    return hertz;
}

std::function<Samples()> earOf(const Checks& checks) {
    return [&simulation = checks.bench.simulation, &stretch = checks.stretch] {
        return soundOf(simulation, stretch);
    };
}

void markSpectral(const Checks& checks, Check& check) {
    check.retry = kSpectralRetry;
    checks.holdThroughout(check, kSecond);
}

void readPitch(Checks& checks, const Yaml& value) {
    std::optional<Range> range;
    if (!value.isScalar() || !sameName(value.text(), "none"))
        range.emplace(value, Quantity::Hertz);
    const auto judge = [range, hear = earOf(checks)] {
        const Samples sound = hear();
        const std::optional<double> hertz = estimatePitch(sound, kRate);
        const bool silent = toDecibels(rmsLevel(sound)) < kSilentDecibels;
        if (!hertz || silent)
            return Judgement{!range, silent ? "silence" : "sound with no single pitch"};
        return Judgement{range && range->holds(*hertz),
                         fmt::format("{} ({})", formatQuantity(*hertz, Quantity::Hertz),
                                     nearestNote(*hertz).name)};
    };
    markSpectral(checks, checks.add(value, "pitch", range ? range->text() : "none", judge));
}

void readNotes(Checks& checks, const Yaml& value, bool wanted) {
    for (const Yaml& note : value.items()) {
        const auto judge = [wanted, hertz = frequencyIn(note), hear = earOf(checks)] {
            Judgement judgement = findNote(hear(), hertz);
            judgement.holds = judgement.holds == wanted;
            return judgement;
        };
        markSpectral(checks, checks.add(note, "notes", (wanted ? "" : "no ") + note.text(), judge));
    }
}

void readPartials(Checks& checks, const Yaml& value) {
    for (const Yaml::Entry& entry : entriesOf(value, "{A4: -20dB..}")) {
        const auto measure = [hertz = frequencyIn(entry.key), hear = earOf(checks)] {
            return toDecibels(amplitudeAt(hear(), hertz));
        };
        markSpectral(checks, checks.addNumber(entry.value, "partial " + entry.key.text(),
                                              Quantity::Decibels, measure));
    }
}

void readHarmonics(Checks& checks, const Yaml& value) {
    const std::vector<Yaml::Entry>& entries = entriesOf(value, "{of: A4, 2: 0.5}");
    const double base = frequencyIn(value.at("of"));
    for (const Yaml::Entry& entry : entries) {
        const std::string& key = entry.key.text();
        if (key == "of")
            continue;
        const bool multiple = key.find_first_not_of("0123456789") == std::string::npos;
        const auto most = static_cast<int64_t>(std::min(kRate / 2 / base, kRate));
        const double hertz = multiple ? base * static_cast<double>(entry.key.integer(2, most))
                                      : frequencyIn(entry.key);
        const auto measure = [base, hertz, hear = earOf(checks)] {
            const Samples sound = hear();
            const double reference = amplitudeAt(sound, base);
            return toDecibels(reference) < kSilentDecibels ? NAN
                                                           : amplitudeAt(sound, hertz) / reference;
        };
        markSpectral(checks, checks.addNumber(entry.value, "harmonic " + key, Quantity::Ratio,
                                              measure, "no " + value["of"].text() + " at all"));
    }
}

void readLevel(Checks& checks, const Yaml& value) {
    const auto measure = [hear = earOf(checks)] { return toDecibels(rmsLevel(hear())); };
    checks.holdThroughout(checks.addNumber(value, "level", Quantity::Decibels, measure), kSecond);
}

void readGain(Checks& checks, const Yaml& value) {
    entriesOf(value, "{since: MARK, by: 6dB}");
    value.allowKeys({"since", "by"});
    std::vector<std::string> names;
    for (const auto& mark : checks.bench.marks)
        names.push_back(mark.first);
    const std::string& name = names[value.at("since").choice("mark above called", names)];
    const auto measure = [&mark = checks.bench.marks[name], hear = earOf(checks)] {
        return mark.time == kNever || mark.level < kSilentDecibels
                   ? NAN
                   : toDecibels(rmsLevel(hear())) - mark.level;
    };
    checks.holdThroughout(checks.addNumber(value.at("by"), "gain since " + name, Quantity::Decibels,
                                           measure, "no sound at that mark"),
                          kSecond);
}

/// The most of what `measure` gives for the pieces of a stretch, or else its value for a moment.
/// It is also given the sample before a piece.
void addLargest(Checks& checks, const std::function<double(const Samples&, float)>& measure,
                const std::function<Check&(std::function<double()>)>& add) {
    const Simulation& simulation = checks.bench.simulation;
    const Stretch& stretch = checks.stretch;
    if (stretch.kind == Stretch::Kind::Moment || stretch.kind == Stretch::Kind::Wait) {
        add([measure, hear = earOf(checks)] {
            const Samples sound = hear();
            return measure(sound, sound.empty() ? 0 : sound.front());
        });
        return;
    }
    struct SoFar {
        double most = 0;
        std::optional<float> last;
    };
    const auto soFar = std::make_shared<SoFar>();
    Check& check = add([soFar] { return soFar->most; });
    check.begin = [soFar] { *soFar = {}; };
    check.follow = [soFar, measure, &simulation, &stretch](Time from, Time to) {
        const Samples sound = latestSound(simulation, stretch, to - from);
        if (sound.empty())
            return;
        soFar->most = std::max(soFar->most, measure(sound, soFar->last.value_or(sound.front())));
        soFar->last = sound.back();
    };
}

void readSilent(Checks& checks, const Yaml& value) {
    const bool wanted = value.boolean();
    const auto add = [&](std::function<double()> loudest) -> Check& {
        return checks.add(value, "silent", wanted ? "yes" : "no",
                          [wanted, rms = std::move(loudest)] {
                              const double level = toDecibels(rms());
                              const bool silent = level < kSilentDecibels;
                              return Judgement{silent == wanted,
                                               fmt::format("{} ({:.1f} dB)",
                                                           silent ? "silence" : "sound", level)};
                          });
    };
    addLargest(
        checks, [](const Samples& sound, float /*before*/) { return rmsLevel(sound); }, add);
}

double peakOf(const Samples& sound, float /*before*/) {
    float most = 0;
    for (const float sample : sound)
        most = std::max(most, std::abs(sample));
    return most;
}

double jumpOf(const Samples& sound, float before) {
    float most = 0;
    for (const float sample : sound)
        most = std::max(most, std::abs(sample - std::exchange(before, sample)));
    return most;
}

Term largestTerm(const std::string& key, double (*measure)(const Samples&, float)) {
    return {key, [key, measure](Checks& checks, const Yaml& value) {
                addLargest(checks, measure, [&](std::function<double()> largest) -> Check& {
                    return checks.addNumber(value, key, Quantity::Ratio, std::move(largest));
                });
            }};
}

} // namespace

double levelOf(const Simulation& simulation, const Stretch& stretch) {
    const Time length = stretch.to - stretch.signalFrom();
    return toDecibels(rmsLevel(latestSound(simulation, stretch, std::min(length, kSecond))));
}

void addSoundTerms(Terms& terms) {
    terms.insert(
        terms.end(),
        {{"pitch", readPitch},
         {"notes", [](Checks& checks, const Yaml& value) { readNotes(checks, value, true); }},
         {"no_notes", [](Checks& checks, const Yaml& value) { readNotes(checks, value, false); }},
         {"partials", readPartials},
         {"harmonics", readHarmonics},
         {"level", readLevel},
         {"gain", readGain},
         {"silent", readSilent},
         largestTerm("peak", peakOf),
         largestTerm("jump", jumpOf)});
}

} // namespace tonebench
