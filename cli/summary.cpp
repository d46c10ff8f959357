#include "cli/summary.h"

#include "cli/explanation.h"
#include "cli/terminal.h"
#include "sim/analysis/analysis.h"
#include "sim/profile/wording.h"
#include "sim/runner/scope_probes.h"
#include "sim/runner/sound_hints.h"

#include <fmt/core.h>

#include <cmath>

namespace tonebench::cli {
namespace {

std::string rangeOf(const CycleStatistics& cycles) {
    return cycles.min == cycles.max
               ? groupedDigits(cycles.min)
               : fmt::format("{} to {} (mean {:.1f})", groupedDigits(cycles.min),
                             groupedDigits(cycles.max), cycles.mean());
}

void summarizeLosses(const Simulation& simulation, const AudioTotals& audio) {
    constexpr PerLoss<std::string_view> kMeanings{
        {"no new sample was written in time", "the firmware's own buffer was empty",
         "a sample met a full FIFO", "this computer fell behind; the firmware is not at fault"}};
    for (const Loss kind : kLosses) {
        if (audio.losses[kind] != 0)
            sayRow("lost", fmt::format("{} {}: {}", groupedDigits(audio.losses[kind]), nameOf(kind),
                                       kMeanings[kind]));
    }
    if (const auto first = simulation.nextLoss(0))
        sayRow("", "the first at " + formatTime(first->time));
    else if (simulation.starvedCondition().empty())
        sayRow("lost", "none (add --starved to watch the firmware's own buffer too)");
    else
        sayRow("lost", "none");
}

void summarizeFifo(const AudioTotals& audio) {
    const FifoTotals& fifo = audio.fifo;
    if (fifo.capacity == 0)
        return;
    sayRow("FIFO", fmt::format("held {:.1f} of {} samples on average, and {} at most",
                               fifo.meanLevel, fifo.capacity, fifo.highest));
}

void summarizeClipping(const ClippingTotals& clipping) {
    if (clipping.all() != 0)
        sayRow("clipping",
               fmt::format("{} samples clipped and {} wrapped round, the first at {}; "
                           "scale the voices down before adding them",
                           groupedDigits(clipping.clipped), groupedDigits(clipping.wrapped),
                           formatTime(clipping.first)));
}

void summarizeSound(const Simulation& simulation, const AudioTotals& audio) {
    if (audio.samples == 0) {
        sayRow("sound", whyNoSamples(simulation));
        return;
    }
    std::string text =
        fmt::format("{} samples at {:.7g} Hz", groupedDigits(audio.samples), audio.sampleRate);
    if (const auto slack = audio.minSlackCycles) {
        text += *slack >= 0 ? fmt::format(", the tightest {} cycles early", groupedDigits(*slack))
                            : fmt::format(", the worst {} cycles late", groupedDigits(-*slack));
    }
    sayRow("sound", text);
    if (const std::string hint = faintSoundHint(simulation); !hint.empty())
        sayRow("", hint);
    summarizeFifo(audio);
    summarizeLosses(simulation, audio);
    summarizeClipping(audio.clipping);
}

std::string widthOf(const PinMeasurement::Spread& width) {
    const auto text = [](double seconds) {
        return formatTime(std::llround(seconds * 1e9) * kNanosecond);
    };
    return text(width.min) == text(width.max) ? text(width.min)
                                              : fmt::format("{} to {} (mean {})", text(width.min),
                                                            text(width.max), text(width.mean));
}

void summarizePins(const Simulation& simulation) {
    for (const auto& [name, seen] : ScopeProbes::read(simulation)) {
        std::string text = name + ": ";
        if (seen.period.count != 0)
            text += fmt::format("{:.6g} Hz, duty {:.1f}%", seen.hertz(), 100 * seen.duty);
        else
            text += fmt::format("{}, and {} at the end",
                                seen.edges == 0 ? "no edge" : "no whole period",
                                seen.high ? "high" : "low");
        if (seen.highWidth.count != 0)
            text += ", high for " + widthOf(seen.highWidth);
        else if (seen.lowWidth.count != 0)
            text += ", low for " + widthOf(seen.lowWidth);
        sayRow("scope", text + (seen.from == 0 ? "" : ", since " + formatTime(seen.from)));
    }
}

void summarizeIndicators(const Simulation& simulation, const Status& status) {
    std::string lit;
    for (size_t index = 0; index < status.indicators.size(); ++index) {
        const IndicatorInfo& indicator = simulation.boardInfo().indicators[index];
        const double share =
            indicator.isDisplay() ? simulation.picture(index).litShare() : status.indicators[index];
        if (share > 0 && indicator.kind == IndicatorInfo::Kind::SevenSegment) {
            lit +=
                fmt::format("{}{} ({:#04x})", lit.empty() ? "" : ", ", indicator.name, int(share));
        } else if (share > 0) {
            lit += (lit.empty() ? "" : ", ") + indicator.name;
            if (share < 0.995)
                lit += fmt::format(" ({:.2g}%{})", 100 * share,
                                   indicator.isDisplay() ? " of its pixels" : "");
        }
    }
    if (!lit.empty())
        sayRow("lit", lit);
}

} // namespace

int summarize(const Simulation& simulation) {
    const Status status = simulation.status();
    const Stop stop = status.stop.value_or(Stop{});
    say("tonebench: " + stop.summary);
    for (std::string_view rest = stop.details; !rest.empty();) {
        std::string line(rest.substr(0, rest.find('\n')));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        std::replace(line.begin(), line.end(), '\t', ' ');
        say(line);
    }

    sayRow("run", fmt::format("{} on {}; simulating took {:.2f} s ({:.1f}x real time)",
                              simulation.firmware().path.filename().string(),
                              simulation.boardInfo().name, status.hostSeconds, status.speed));
    sayRow("CPU", fmt::format("{:.6g} MHz, {} cycles, {:.1f}% load", status.cpuHertz / 1e6,
                              groupedDigits(status.counters.cycles),
                              100 * loadBetween({}, status.counters)));
    for (const InterruptStatistics& interrupt : simulation.interrupts()) {
        sayRow("interrupt",
               fmt::format("{}: {} x {}, latency {}", interrupt.name,
                           groupedDigits(interrupt.latency.count),
                           interrupt.run.count != 0 ? rangeOf(interrupt.run) + " cycles"
                                                    : "unfinished",
                           rangeOf(interrupt.latency)));
    }
    summarizeWork(simulation);
    summarizeSound(simulation, status.audio);
    summarizeCauses(simulation);

    if (const BusTotals& bus = simulation.analysis().bus(); bus.frames != 0)
        sayRow(bus.name, fmt::format("frames: {} sent, {} not acknowledged",
                                     groupedDigits(bus.frames), groupedDigits(bus.unacknowledged)));
    summarizeIndicators(simulation, status);
    summarizePins(simulation);

    const RunOptions& options = simulation.options();
    if (options.profile)
        printProfile(simulation);
    const auto noteLate = [&options](std::string_view kind, const auto& gestures) {
        for (const auto& gesture : gestures) {
            if (gesture.at >= options.duration)
                sayRow("note", fmt::format("the {} of {} at {} lies beyond the run's end", kind,
                                           gesture.control, formatTime(gesture.at)));
        }
    };
    noteLate("press", options.presses);
    noteLate("turn", options.turns);
    noteLate("move", options.moves);
    for (const std::filesystem::path& path : {options.wav, options.report, options.vcd}) {
        if (!path.empty())
            sayRow("wrote", path.string());
    }
    return stop.code == 0 ? 0 : 1;
}

} // namespace tonebench::cli
