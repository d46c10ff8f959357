#include "sim/reports/perfetto_trace.h"

#include "sim/analysis/analysis.h"
#include "sim/reports/markup.h"
#include "sim/reports/trace_event_writer.h"
#include "sim/runner/insight.h"

#include <cmath>
#include <fmt/core.h>

namespace tonebench {
namespace {

constexpr Time kVisitPeriod = 50 * kMillisecond;
/// A gap in the samples is judged up to 100 ms after it began, so the trace is read this far back.
constexpr Time kLag = 250 * kMillisecond;
constexpr size_t kRowsAtOnce = 4096;
constexpr size_t kLongestLine = 200;

/// Handlers, sleep and text are written as they happen. The rest is read from the run's own trace.
class PerfettoTrace final : public Attachment, public Monitor {
public:
    PerfettoTrace(Simulation& simulation, const std::filesystem::path& path)
        : simulation_(simulation), writer_(path), noticesTold_(simulation.notices().size()) {
        for (const std::string& source : simulation.system().interruptSources())
            sources_.push_back(jsonText(source));
        requested_.assign(sources_.size(), kNever);
        start("");
    }

    Monitor* monitor() override { return this; }
    Time nextVisit() const override { return read_ + kLag + kVisitPeriod; }
    void visit() override {
        readUntil(simulation_.now() - kLag);
        const auto& listener = simulation_.listeners().notice;
        if (writer_.failure() && listener && !std::exchange(failureTold_, true))
            listener({Notice::Kind::Host, simulation_.now(),
                      "the trace has stopped: " + *writer_.failure()});
    }
    void beforeJump() override { end(); }
    void afterJump() override { start(", from " + formatTime(simulation_.now()) + " again"); }
    void finish() override {
        end();
        writer_.close();
    }

    void interruptLineChanged(Time time, InterruptSource source, bool raised) override {
        if (source < requested_.size())
            requested_[source] = raised ? time : kNever;
    }
    void handlerEntered(Time time, InterruptSource source, const CpuCounters& /*now*/) override {
        sleepChanged(time, false);
        const Time request =
            source < requested_.size() ? std::exchange(requested_[source], kNever) : kNever;
        nest_.push_back({source, time, request});
    }
    void handlerLeft(Time time, const CpuCounters& /*now*/) override { leave(time); }
    void sleepChanged(Time time, bool asleep) override {
        if (!asleep && asleepSince_ != kNever)
            writer_.slice(writer_.track("Sleep"), R"("asleep")", asleepSince_, time);
        asleepSince_ = asleep ? std::min(time, asleepSince_) : kNever;
    }
    void frameSent(std::string_view bus, const BusFrame& frame) override {
        std::string data;
        for (const uint8_t byte : std::span(frame.data).first(std::min<size_t>(frame.length, 8)))
            data += fmt::format("{:02x}", byte);
        writer_.slice(writer_.track(std::string(bus)), fmt::format(R"("{:#x}")", frame.id),
                      frame.start, frame.end,
                      fmt::format(R"("module":{},"data":"{}","acknowledged":{})", frame.sender + 1,
                                  data, frame.acknowledged));
    }
    void consoleWritten(std::string_view text) override {
        for (const char letter : text) {
            if (line_.empty())
                lineStart_ = simulation_.now();
            if (letter != '\n' && letter != '\r')
                line_ += letter;
            if (letter == '\n' || line_.size() >= kLongestLine)
                endLine();
        }
    }

private:
    struct Handler {
        InterruptSource source;
        Time entered;
        Time requested;
    };

    void start(const std::string& suffix) {
        writer_.startProcess(fmt::format("{} on {}{}",
                                         simulation_.firmware().path.filename().string(),
                                         simulation_.boardInfo().name, suffix));
        handlers_ = writer_.track("Handlers");
        start_ = read_ = simulation_.now();
        std::fill(requested_.begin(), requested_.end(), kNever);
    }

    void end() {
        const Time now = simulation_.now();
        while (!nest_.empty())
            leave(now);
        sleepChanged(now, false);
        endLine();
        readUntil(now);
        for (const Loss kind : kLosses)
            endLosses(kind, now);
        const TraceView view = simulation_.trace({start_, now, 1});
        for (const PressSpan& press : view.presses) {
            const std::string& name = simulation_.boardInfo().controls.at(press.control).name;
            writer_.slice(writer_.track(press.turn == 0 ? name : name + " turns"),
                          jsonText(press.turn == 0  ? name
                                   : press.turn > 0 ? "clockwise"
                                                    : "anticlockwise"),
                          std::max(press.from, start_), press.to);
        }
    }

    void leave(Time time) {
        if (nest_.empty())
            return;
        const Handler handler = nest_.back();
        nest_.pop_back();
        writer_.slice(handlers_,
                      handler.source < sources_.size() ? sources_[handler.source] : "\"?\"",
                      handler.entered, time,
                      handler.requested <= handler.entered
                          ? fmt::format(R"("waited_ns":{})",
                                        (handler.entered - handler.requested) / kNanosecond)
                          : "");
    }

    void endLine() {
        if (!line_.empty())
            writer_.instant("Serial", std::exchange(line_, {}), lineStart_);
    }

    void readUntil(Time to) {
        const Analysis& analysis = simulation_.analysis();
        readTasks(to);
        readLoad(to);
        while (read_ < to) {
            const std::vector<Time> edges = analysis.finestEdges(read_, to, kRowsAtOnce);
            const TraceView view = analysis.view(edges);
            for (size_t row = 0; row + 1 < edges.size(); ++row)
                readRow(view, row, edges[row]);
            read_ = edges.back();
        }
        const std::vector<Notice>& notices = simulation_.notices();
        for (; noticesTold_ < notices.size(); ++noticesTold_)
            writer_.instant("Warnings", notices[noticesTold_].text, notices[noticesTold_].time);
    }

    void readRow(const TraceView& view, size_t row, Time time) {
        const auto count = [&](const std::string& name, const std::vector<Extent>& extents,
                               float Extent::*part) {
            if (row < extents.size() && extents[row].present)
                writer_.count(name, time, extents[row].*part);
        };
        count("Slack in cycles", view.slackCycles, &Extent::min);
        count("Sound", view.left, &Extent::mean);
        if (view.fifoCapacity != 0)
            count("FIFO level", view.fifoLevel, &Extent::min);
        for (const ProbeLane& probe : view.probes)
            count(probe.name, probe.values, &Extent::mean);
        for (const Loss kind : kLosses) {
            Burst& burst = bursts_[kind];
            if (view.losses[kind][row] == 0)
                endLosses(kind, time);
            else
                burst = {burst.count == 0 ? time : burst.from,
                         burst.count + view.losses[kind][row]};
        }
    }

    void endLosses(Loss kind, Time time) {
        if (const Burst burst = std::exchange(bursts_[kind], {}); burst.count != 0)
            writer_.slice(writer_.track(fmt::format("Lost: {}", nameOf(kind))),
                          jsonText(nameOf(kind)), burst.from, time,
                          fmt::format(R"("samples":{})", burst.count));
    }

    void readLoad(Time to) {
        if (to <= read_)
            return;
        const size_t columns = std::max<size_t>((to - read_) / kMillisecond, 1);
        const TraceView view = simulation_.trace({read_, to, columns});
        for (size_t column = 0; column < columns; ++column)
            writer_.count("CPU load in percent", read_ + (to - read_) / columns * column,
                          std::round(100 * (1 - view.idleLoad[column] - view.sleepLoad[column])));
    }

    void readTasks(Time to) {
        const Insight* insight = simulation_.attached<Insight>();
        if (insight == nullptr || to <= read_)
            return;
        const std::vector<TaskSpan> spans = insight->taskSpans(read_, to, SIZE_MAX);
        const TaskTable table = spans.empty() ? TaskTable{} : insight->tasks();
        for (const TaskSpan& span : spans) {
            if (span.row < table.rows.size() && span.to > read_ && span.from < to)
                writer_.slice(writer_.track("Tasks"), jsonText(table.rows[span.row].name),
                              std::max(span.from, read_), std::min(span.to, to));
        }
    }

    struct Burst {
        Time from = 0;
        uint64_t count = 0;
    };

    Simulation& simulation_;
    TraceEventWriter writer_;
    size_t noticesTold_;
    std::vector<std::string> sources_; ///< As JSON.
    std::vector<Time> requested_;
    std::vector<Handler> nest_;
    size_t handlers_ = 0;
    Time start_ = 0;
    Time read_ = 0; ///< Up to when the run's trace has been written.
    Time asleepSince_ = kNever;
    PerLoss<Burst> bursts_;
    std::string line_;
    Time lineStart_ = 0;
    bool failureTold_ = false;
};

} // namespace

void attachPerfettoTrace(Simulation& simulation, const std::filesystem::path& path) {
    simulation.attach(std::make_unique<PerfettoTrace>(simulation, path));
}

} // namespace tonebench
