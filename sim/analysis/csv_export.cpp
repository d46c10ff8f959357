#include "sim/analysis/csv_export.h"

#include "sim/analysis/analysis.h"
#include "sim/formats/output_file.h"

#include <fmt/format.h>

#include <utility>

namespace tonebench {
namespace {

/// Few enough that a live run is not held up while they are fetched.
constexpr size_t kRowsAtOnce = 2048;

/// Writes rows with the columns of the first piece, though a live run may gain lanes meanwhile.
class Table {
public:
    Table(const TraceView& first, std::span<const std::string> controls)
        : controls_(controls), handlers_(first.handlers.size()), hasFifo_(first.fifoCapacity != 0) {
        text_ = "time_s,length_s,slack_min_cycles,slack_mean_cycles,slack_max_cycles,slack_min_s,"
                "left_min,left_mean,left_max,right_min,right_mean,right_max,"
                "underruns,starved,dropped,host_dropouts,main_load,idle_load,sleep_load";
        for (const HandlerLane& lane : first.handlers)
            text_ += ',' + csvCell(lane.name + "_load");
        for (const ProbeLane& probe : first.probes) {
            probes_.push_back(probe.name);
            for (const char* suffix : {"_min", "_mean", "_max"})
                text_ += ',' + csvCell(probe.name + suffix);
        }
        text_ += hasFifo_ ? ",fifo_min,fifo_mean,fifo_max,pressed\n" : ",pressed\n";
    }

    std::string rows(const TraceView& view, Edges edges) {
        for (size_t row = 0; row + 1 < edges.size(); ++row)
            addRow(view, row, edges[row], edges[row + 1]);
        return std::exchange(text_, {});
    }

private:
    template <typename Number>
    void add(Number number, bool present = true) {
        text_ += ',';
        if (present)
            fmt::format_to(std::back_inserter(text_), "{}", number);
    }
    void addExtent(const Extent& extent) {
        for (const float value : {extent.min, extent.mean, extent.max})
            add(value, extent.present);
    }

    void addRow(const TraceView& view, size_t row, Time from, Time to) {
        fmt::format_to(std::back_inserter(text_), "{:.9f},{:.9f}", toSeconds(from),
                       toSeconds(to - from));
        addExtent(view.slackCycles[row]);
        add(view.slackSeconds[row].min, view.slackSeconds[row].present);
        addExtent(view.left[row]);
        addExtent(view.right[row]);
        for (const Loss kind : kLosses)
            add(view.losses[kind][row]);
        for (const auto* load : {&view.mainLoad, &view.idleLoad, &view.sleepLoad})
            add((*load)[row]);
        for (size_t lane = 0; lane < handlers_; ++lane)
            add(lane < view.handlers.size() ? view.handlers[lane].load[row] : 0);
        for (const std::string& name : probes_) {
            const auto probe =
                std::find_if(view.probes.begin(), view.probes.end(),
                             [&name](const ProbeLane& lane) { return lane.name == name; });
            addExtent(probe != view.probes.end() ? probe->values[row] : Extent{});
        }
        if (hasFifo_)
            addExtent(view.fifoLevel[row]);
        std::string pressed;
        for (const PressSpan& press : view.presses) {
            if (press.from < to && press.to > from)
                pressed += (pressed.empty() ? "" : " ") + controls_[press.control];
        }
        text_ += ',' + csvCell(pressed) + '\n';
    }

    std::span<const std::string> controls_;
    size_t handlers_;
    bool hasFifo_;
    std::vector<std::string> probes_;
    std::string text_;
};

} // namespace

std::string csvCell(std::string_view text) {
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
    for (const char c : text)
        cell.append(c == '"' ? 2 : 1, c);
    return cell.find_first_of(",;\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

void writeCsv(const std::string& path, Time from, Time to, std::span<const std::string> controls,
              const AnalysisAccess& access) {
    OutputFile file(path);
    TraceView view;
    access([&](const Analysis& analysis) { view = analysis.view(TraceQuery{from, from, 1}); });
    Table table(view, controls);
    file.write(table.rows(view, {}));
    to = std::min(to, view.now);
    for (std::vector<Time> edges; from < to; from = edges.back()) {
        access([&](const Analysis& analysis) {
            edges = analysis.finestEdges(from, to, kRowsAtOnce);
            view = analysis.view(edges);
        });
        file.write(table.rows(view, edges));
    }
    file.commit();
}

} // namespace tonebench
