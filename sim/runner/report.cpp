#include "sim/runner/report.h"

#include "sim/analysis/analysis.h"
#include "sim/runner/insight.h"
#include "sim/runner/scope_probes.h"

#include <nlohmann/json.hpp>

namespace tonebench {
namespace {

using Json = nlohmann::ordered_json;

/// Of functions, and of lines. An exact profile has them all.
constexpr size_t kRowsOfCause = 10;
constexpr size_t kRowsOfEstimate = 20;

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

Json jsonOf(const PinMeasurement::Spread& width) {
    return width.count == 0 ? Json()
                            : Json{{"min", width.min}, {"mean", width.mean}, {"max", width.max}};
}

Json pinsOf(const Simulation& simulation) {
    Json pins = Json::object();
    for (const auto& [name, seen] : ScopeProbes::read(simulation)) {
        pins[name] = {{"from_seconds", toSeconds(seen.from)},
                      {"hertz", seen.hertz()},
                      {"duty", seen.duty},
                      {"edges", seen.edges},
                      {"high", seen.high},
                      {"high_seconds", jsonOf(seen.highWidth)},
                      {"low_seconds", jsonOf(seen.lowWidth)}};
    }
    return pins;
}

Json jsonOf(const Picture& picture) {
    std::vector<std::string> rows(picture.height);
    for (size_t pixel = 0; pixel < picture.pixels.size(); ++pixel)
        rows[pixel / picture.width] += picture.pixels[pixel] != 0 ? '#' : '.';
    return {{"width", picture.width}, {"height", picture.height}, {"rows", rows}};
}

template <typename Value>
Json orNull(const std::optional<Value>& value) {
    return value ? Json(*value) : Json();
}

Json orNull(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

Json orNull(const CycleStatistics& cycles) {
    return cycles.count == 0 ? Json() : jsonOf(cycles);
}

Json jsonOf(const Cost& cost) {
    return {{"cycles", cost.cycles},
            {"idle_cycles", cost.idle},
            {"division_cycles", cost.division},
            {"soft_float_cycles", cost.softFloat},
            {"cache_miss_cycles", cost.cacheMisses},
            {"wait_cycles", cost.waitStates}};
}

template <typename Row>
Json placeAndCostOf(const Row& row, const std::string& function) {
    Json json{{"function", function},
              {"address", row.address},
              {"file", orNull(row.file)},
              {"line", row.file.empty() ? Json() : Json(row.line)}};
    json.update(jsonOf(row.self));
    json["helper_cycles"] = row.helpers;
    return json;
}

Json jsonOf(const Profile& profile, size_t mostRows) {
    Json functions = Json::array();
    for (const FunctionProfile& function : profile.functions) {
        if (functions.size() == mostRows)
            break;
        Json row = placeAndCostOf(function, function.name);
        row.update({{"total_cycles", function.total},
                    {"calls", function.calls},
                    {"call_cycles", orNull(function.perCall)}});
        functions.push_back(std::move(row));
    }
    Json lines = Json::array();
    for (const LineProfile& line :
         std::span(profile.lines).first(std::min(profile.lines.size(), mostRows)))
        lines.push_back(placeAndCostOf(line, line.function));
    Json json{
        {"exact", profile.exact}, {"from", toSeconds(profile.from)}, {"to", toSeconds(profile.to)}};
    json.update(jsonOf(profile.cost));
    json["functions"] = std::move(functions);
    json["lines"] = std::move(lines);
    return json;
}

Json jsonOf(const std::vector<LossGroup>& groups) {
    Json causes = Json::array();
    for (const LossGroup& group : groups) {
        const Diagnosis& example = group.example;
        causes.push_back({{"cause", nameOf(example.cause)},
                          {"loss", nameOf(example.loss.kind)},
                          {"count", group.count},
                          {"first", toSeconds(group.first)},
                          {"last", toSeconds(group.last)},
                          {"example", toSeconds(example.loss.time)},
                          {"culprit", orNull(example.culprit)},
                          {"function", orNull(example.function)},
                          {"file", orNull(example.file)},
                          {"line", example.file.empty() ? Json() : Json(example.line)},
                          {"budget_cycles", example.budget},
                          {"spent_cycles", example.spent},
                          {"sentence", example.sentence},
                          {"detail", example.detail},
                          {"advice", example.advice},
                          {"profile", jsonOf(example.profile, kRowsOfCause)}});
    }
    return causes;
}

Json jsonOf(const TaskTable& table) {
    constexpr std::array kKinds{"interrupt", "task", "main"};
    Json tasks = Json::array();
    for (const TaskRow& task : table.rows) {
        tasks.push_back({{"name", task.name},
                         {"kind", kKinds.at(static_cast<size_t>(task.kind))},
                         {"function", orNull(task.function)},
                         {"priority", orNull(task.priority)},
                         {"runs", task.run.count},
                         {"period_cycles", orNull(task.period)},
                         {"latency_cycles", orNull(task.latency)},
                         {"run_cycles", orNull(task.run)},
                         {"cycles", task.cycles},
                         {"share", task.share},
                         {"stack_bytes", orNull(task.stackBytes)},
                         {"stack_exact", task.stackIsExact},
                         {"stack_size", orNull(task.stackSize)}});
    }
    return tasks;
}

Json jsonOf(const Energy& energy) {
    Json clocks = Json::array();
    for (const ClockUse& clock : energy.clocks)
        clocks.push_back({{"name", clock.name},
                          {"hertz", clock.hertz},
                          {"running", clock.running},
                          {"cycles", clock.cycles},
                          {"used", clock.used}});
    return {{"working_seconds", toSeconds(energy.working)},
            {"spinning_seconds", toSeconds(energy.spinning)},
            {"asleep_seconds", toSeconds(energy.asleep)},
            {"wake_ups", energy.wakeUps},
            {"clocks", clocks}};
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

    Insight& insight = Insight::of(simulation);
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
        {"pins", pinsOf(simulation)},
        {"warnings", warnings},
        {"causes", jsonOf(insight.causes())},
        {"tasks", jsonOf(insight.tasks())},
        {"profile", jsonOf(insight.profile(), insight.profiling() ? SIZE_MAX : kRowsOfEstimate)},
        {"energy", jsonOf(insight.energy())}};
    // Names come from the image and from the file system, and need not be UTF-8.
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace tonebench
