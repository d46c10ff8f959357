#include "sim/runner/report.h"

#include "sim/analysis/analysis.h"
#include "sim/runner/simulation.h"

#include <nlohmann/json.hpp>

namespace tonebench {
namespace {

using Json = nlohmann::ordered_json;

const char* nameOf(Stop::Reason reason) {
    switch (reason) {
    case Stop::Reason::TimeUp: return "time";
    case Stop::Reason::Exit: return "exit";
    case Stop::Reason::Fault: return "fault";
    default: return "user";
    }
}

Json jsonOf(const CycleStatistics& cycles) {
    return {{"min", cycles.min}, {"mean", cycles.mean()}, {"max", cycles.max}};
}

Json jsonOf(const FifoTotals& fifo) {
    if (fifo.capacity == 0)
        return {};
    return {{"capacity", fifo.capacity},
            {"level", fifo.level},
            {"mean_level", fifo.meanLevel},
            {"max_level", fifo.highest},
            {"found_full", fifo.foundFull}};
}

Json jsonOf(const AudioTotals& audio) {
    return {{"sample_rate", audio.sampleRate},
            {"samples", audio.samples},
            {"underruns", audio.losses[Loss::Underrun]},
            {"starved", audio.losses[Loss::Starved]},
            {"dropped", audio.losses[Loss::Dropped]},
            {"min_slack_cycles", audio.minSlackCycles ? Json(*audio.minSlackCycles) : Json()},
            {"silent", audio.silent},
            {"host_dropouts", audio.losses[Loss::HostDropout]},
            {"clipped", audio.clipping.clipped},
            {"wrapped", audio.clipping.wrapped},
            {"fifo", jsonOf(audio.fifo)}};
}

Json jsonOf(const Picture& picture) {
    std::vector<std::string> rows(picture.height);
    for (size_t pixel = 0; pixel < picture.pixels.size(); ++pixel)
        rows[pixel / picture.width] += picture.pixels[pixel] != 0 ? '#' : '.';
    return {{"width", picture.width}, {"height", picture.height}, {"rows", rows}};
}

} // namespace

std::string reportOf(const Simulation& simulation) {
    const Status status = simulation.status();
    const Stop stop = status.stop.value_or(Stop{Stop::Reason::User, 0, "", ""});
    const CpuCounters& cpu = status.counters;

    Json interrupts = Json::array();
    for (const InterruptStatistics& interrupt : simulation.interrupts()) {
        interrupts.push_back({{"name", interrupt.name},
                              {"count", interrupt.latency.count},
                              {"latency_cycles", jsonOf(interrupt.latency)},
                              {"run_cycles", jsonOf(interrupt.run)},
                              {"cycles", interrupt.run.sum}});
    }
    Json indicators = Json::object();
    Json displays = Json::object();
    for (size_t index = 0; index < status.indicators.size(); ++index) {
        const IndicatorInfo& indicator = simulation.boardInfo().indicators[index];
        const Picture picture = simulation.picture(index);
        indicators[indicator.name] =
            indicator.isDisplay() ? picture.litShare() : status.indicators[index];
        if (indicator.isDisplay())
            displays[indicator.name] = jsonOf(picture);
    }
    Json buses = Json::array();
    if (const BusTotals& bus = simulation.analysis().bus(); bus.frames != 0)
        buses.push_back(
            {{"name", bus.name}, {"frames", bus.frames}, {"unacknowledged", bus.unacknowledged}});
    Json warnings = Json::array();
    for (const Notice& notice : simulation.notices()) {
        if (notice.kind != Notice::Kind::Host)
            warnings.push_back(notice.text);
    }

    const Json report{
        {"format", 1},
        {"board", simulation.boardInfo().name},
        {"firmware", simulation.firmware().path.filename().string()},
        {"stop", {{"reason", nameOf(stop.reason)}, {"code", stop.code}, {"message", stop.summary}}},
        {"seconds", toSeconds(status.time)},
        {"host_seconds", status.hostSeconds},
        {"cpu",
         {{"cycles", cpu.cycles},
          {"instructions", cpu.instructions},
          {"load", loadBetween({}, cpu)},
          {"idle_cycles", cpu.idleCycles},
          {"sleep_cycles", cpu.sleepCycles},
          {"hertz", status.cpuHertz}}},
        {"audio", jsonOf(status.audio)},
        {"interrupts", interrupts},
        {"indicators", indicators},
        {"displays", displays},
        {"buses", buses},
        {"warnings", warnings}};
    // Names come from the image and from the file system, and need not be UTF-8.
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace tonebench
