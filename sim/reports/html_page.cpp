#include "sim/reports/html_page.h"

#include "sim/analysis/analysis.h"
#include "sim/profile/share.h"
#include "sim/profile/wording.h"
#include "sim/reports/html_graphs.h"
#include "sim/runner/insight.h"
#include "sim/scenario/examiner.h"
#include "sim/scenario/png_file.h"

namespace tonebench {
namespace {

constexpr std::string_view kStyle =
#include "page.css.inc"
    ;
constexpr std::string_view kScript =
#include "page.js.inc"
    ;

/// How much of the run is replayed for a flame graph, unless all of it was profiled.
constexpr Time kFlameSpan = 250 * kMillisecond;
constexpr size_t kMostRows = 20;
constexpr size_t kMostChecks = 500;

Html codeOf(const std::string& text) {
    return text.empty() ? Html() : Html::of("<code>{}</code>", text);
}

Html rangeOf(const CycleStatistics& cycles) {
    if (cycles.count == 0)
        return "–";
    return Html::of("{} / {} / <b>{}</b>", groupedDigits(cycles.min),
                    groupedDigits((cycles.sum + cycles.count / 2) / cycles.count),
                    groupedDigits(cycles.max));
}

Html linesOf(const Profile& profile, size_t most) {
    HtmlTable table({"Line", "Function", "Of note", "Cycles", "Share of the work"}, 3);
    for (const LineProfile& line :
         std::span(profile.lines).first(std::min(most, profile.lines.size())))
        if (line.self.busy() != 0)
            table.add({codeOf(line.place()), codeOf(line.function), notableCosts(line.self, 0.2),
                       groupedDigits(line.self.busy()),
                       shareBar(shareOf(line.self.busy(), profile.cost.busy()))});
    return table.html();
}

class Page {
public:
    Page(const Simulation& simulation, Time from)
        : simulation_(simulation), status_(simulation.status()), from_(from),
          insight_(simulation.attached<Insight>()) {}

    std::string text(const SoundTape& sound) {
        addSection("checks", "Checks", checks());
        addSection("timing", "Timing",
                   player(sound) += timelineOf(simulation_, from_, status_.time));
        addSection("causes", "Why samples were lost", causes());
        addSection("tasks", "Tasks and interrupts", tasks());
        addSection("profile", "Where the cycles went", profile());
        addSection("slack", "Slack", histogramOf(simulation_.slackHistogram()));
        addSection("energy", "Energy", energy());
        addSection("panel", "The board at the end", panel());
        addSection("warnings", "Warnings", warnings());
        if (!simulation_.console().empty())
            addSection("serial", "Serial output",
                       Html::of("<pre>\n{}</pre>", simulation_.console()));

        const std::string name = simulation_.firmware().path.filename();
        const Html body =
            Html::of("<header><h1>{}</h1><p>{} · {}</p><nav>{}</nav></header>\n<main>{}{}</main>",
                     name, simulation_.boardInfo().title,
                     status_.stop ? status_.stop->summary : "so far, " + formatTime(status_.time),
                     links_, summary(), sections_);
        return fmt::format(
            "<!doctype html>\n<html lang=en><head><meta charset=utf-8>\n"
            R"(<meta name=viewport content="width=device-width, initial-scale=1">)"
            R"(<meta http-equiv=Content-Security-Policy content="default-src 'none'; img-src data:; )"
            R"(media-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">)"
            "\n<title>{} · Tonebench</title>\n<style>{}</style></head>\n<body>{}\n"
            "<script>{}</script></body></html>\n",
            Html(name).markup(), kStyle, body.markup(), kScript);
    }

private:
    void addSection(const char* id, const char* title, const Html& content) {
        if (content.empty())
            return;
        links_ += Html::of("<a href=#{}>{}</a>", id, title);
        sections_ += Html::of("<section id={}><h2>{}</h2>\n{}</section>\n", id, title, content);
    }

    Html verdict() const {
        const AudioTotals& audio = status_.audio;
        const auto banner = [](const char* mood, const Html& text) {
            return Html::of(R"(<div class="verdict {}">{}</div>)", mood, text);
        };
        Html all;
        if (status_.stop && status_.stop->code != 0)
            all += banner(
                "bad", Html::of("{}<pre>{}</pre>", status_.stop->summary, status_.stop->details));
        if (const uint64_t lost = audio.losses[Loss::Underrun] + audio.losses[Loss::Starved] +
                                  audio.losses[Loss::Dropped])
            all += banner("bad", fmt::format("{} {} lost.", groupedDigits(lost),
                                             lost == 1 ? "sample was" : "samples were"));
        else if (audio.samples != 0)
            all += banner("good", "No sample was lost.");
        else
            all += banner("plain", "The converter was never fed.");
        return all;
    }

    Html summary() const {
        const AudioTotals& audio = status_.audio;
        Html tiles;
        const auto tile = [&tiles](const std::string& figure, const std::string& meaning) {
            tiles += Html::of("<div><b>{}</b>{}</div>", figure, meaning);
        };
        tile(fmt::format("{:.1f}%", 100 * loadBetween({}, status_.counters)),
             "CPU load at " + shortRate(status_.cpuHertz));
        if (audio.samples != 0) {
            tile(groupedDigits(audio.samples),
                 fmt::format("samples at {:.7g} Hz", audio.sampleRate));
            if (const std::optional<int64_t> slack = audio.minSlackCycles)
                tile(groupedDigits(std::abs(*slack)),
                     *slack < 0 ? "cycles late at worst" : "cycles to spare at least");
            tile(groupedDigits(audio.losses[Loss::Underrun]), "underruns");
            tile(simulation_.starvedCondition().empty()
                     ? "–"
                     : groupedDigits(audio.losses[Loss::Starved]),
                 simulation_.starvedCondition().empty() ? "starved: not watched" : "starved");
        }
        if (audio.fifo.capacity != 0)
            tile(groupedDigits(audio.losses[Loss::Dropped]), "dropped");
        if (audio.clipping.all() != 0)
            tile(groupedDigits(audio.clipping.all()), "clipped or wrapped");
        return Html::of("{}<div class=tiles>{}</div>\n", verdict(), tiles);
    }

    Html checks() const {
        const Examiner* examiner = simulation_.attached<Examiner>();
        std::vector<Verdict> all =
            examiner != nullptr ? examiner->verdicts() : std::vector<Verdict>{};
        const size_t failed = std::stable_partition(all.begin(), all.end(),
                                                    [](const Verdict& one) { return !one.holds; }) -
                              all.begin();
        std::array<HtmlTable, 2> tables{
            HtmlTable({"", "Where", "When", "What", "Expected", "Measured"}, 6),
            HtmlTable({"", "Where", "When", "What", "Expected", "Measured"}, 6)};
        for (const Verdict& one : std::span(all).first(std::min(all.size(), kMostChecks)))
            tables.at(one.holds ? 1 : 0)
                .add({Html::of("<b class={}>{}</b>", one.holds ? "held" : "failed",
                               one.holds ? "held" : "failed"),
                      codeOf(one.place.substr(one.place.rfind('/') + 1)), one.when, one.subject,
                      one.expected, (one.checked ? "" : "never checked: ") + one.measured});
        if (all.empty())
            return {};
        return Html::of("{}<details><summary>{} of {} held</summary>{}</details>", tables[0].html(),
                        all.size() - failed, all.size(), tables[1].html());
    }

    Html player(const SoundTape& sound) const {
        if (sound.empty() || status_.audio.sampleRate == 0)
            return {};
        return Html::of(R"(<div class=player><audio controls data-from="{0}" src="{2}"></audio>)"
                        "<p class=aside>The jack from {0:.4g} s to {1:.4g} s. Click a graph to "
                        "listen from there.</div>\n",
                        sound.startSeconds(), sound.endSeconds(),
                        Html::dataAddress("audio/wav", sound.wav()));
    }

    Html causes() const {
        constexpr size_t kLinesOfCause = 5;
        Html all;
        for (const LossGroup& group :
             insight_ != nullptr ? insight_->causes() : std::vector<LossGroup>{}) {
            const Diagnosis& why = group.example;
            Html budget;
            if (why.budget != 0)
                budget = Html::of(
                    R"(<div class=budget><span>budget</span><i style="width:{:.1f}%"></i>)"
                    R"(<span>{} cycles</span><span>spent</span><i class=over style="width:{:.1f}%">)"
                    "</i><span>{} cycles</span></div>",
                    100 * shareOf(why.budget, std::max(why.budget, why.spent)),
                    groupedDigits(why.budget),
                    100 * shareOf(why.spent, std::max(why.budget, why.spent)),
                    groupedDigits(why.spent));
            all += Html::of(
                "<article><p class=aside>{} × {}, from {} to {}<h3>{}</h3>{}<p>{}</p>{}{}"
                "<p class=advice>{}</p></article>\n",
                groupedDigits(group.count), nameOf(why.loss.kind), formatTime(group.first),
                formatTime(group.last), why.sentence, budget, why.detail,
                linesOf(why.profile, kLinesOfCause),
                why.loss.kind == Loss::Underrun ? closeUpOf(simulation_, why) : Html(), why.advice);
        }
        return all;
    }

    Html tasks() const {
        const TaskTable all = insight_ != nullptr ? insight_->tasks() : TaskTable{};
        HtmlTable table(
            {"Name", "Starts in", "Runs", "Period", "Latency", "Cycles a run", "Stack", "CPU"}, 2);
        for (const TaskRow& row : all.rows) {
            table.add(
                {row.name, codeOf(row.function),
                 row.run.count != 0 ? groupedDigits(row.run.count) : "–",
                 row.period.count != 0 ? shortDuration(row.period.mean() / all.cpuHertz) : "–",
                 rangeOf(row.latency), rangeOf(row.run),
                 row.stackBytes
                     ? fmt::format("{}{} B", row.stackIsExact ? "" : "≥ ", *row.stackBytes)
                     : "–",
                 shareBar(row.share)});
        }
        if (all.rows.empty())
            return {};
        return Html::of("{}<p class=aside>Latency and runs are in cycles: best / mean / worst.",
                        table.html());
    }

    /// Of the stretches that can still be replayed, the one with the most work.
    Profile busiestStretch() const {
        const Time earliest = std::max(simulation_.earliestRewind(), from_);
        const size_t parts =
            std::max<size_t>((status_.time - std::min(earliest, status_.time)) / kFlameSpan, 1);
        const Time first = status_.time - std::min<Time>(status_.time, parts * kFlameSpan);
        const TraceView view = simulation_.trace({first, status_.time, parts});
        size_t best = 0;
        for (size_t part = 0; part < parts; ++part)
            if (view.idleLoad[part] + view.sleepLoad[part] <=
                view.idleLoad[best] + view.sleepLoad[best])
                best = part;
        const Time start = first + best * kFlameSpan;
        return insight_->profile(start, std::min(start + kFlameSpan, status_.time))(nullptr);
    }

    Html profile() const {
        if (insight_ == nullptr || status_.time == 0)
            return {};
        const Profile whole = insight_->profile();
        const Profile flame = whole.exact ? whole : busiestStretch();
        HtmlTable table({"Function", "Of note", "Calls", "Own cycles", "Share of the work"}, 2);
        for (const FunctionProfile& function :
             std::span(whole.functions).first(std::min(kMostRows, whole.functions.size())))
            if (function.self.busy() != 0)
                table.add({codeOf(function.name), notableCosts(function.self, 0.2),
                           whole.exact ? groupedDigits(function.calls) : "",
                           groupedDigits(function.self.busy()),
                           shareBar(shareOf(function.self.busy(), whole.cost.busy()))});
        return Html::of(
            "<p class=aside>Every cycle from {} to {}{}. Each box lies under its caller. "
            "Click one to widen it.</p>{}<h3>Functions</h3><p class=aside>{}</p>{}"
            "<details><summary>Lines</summary>{}</details>",
            formatTime(flame.from), formatTime(std::min(flame.to, status_.time)),
            whole.exact ? "" : ", the busiest stretch", flameGraphOf(flame.tree),
            whole.exact ? "Counted exactly, without sleep and idle loops."
                        : "Estimated over the whole run. --profile counts exactly.",
            table.html(), linesOf(whole, kMostRows));
    }

    Html energy() const {
        if (insight_ == nullptr)
            return {};
        const Energy use = insight_->energy();
        HtmlTable times({"The processor", "Time", "Share"}, 1);
        for (const auto& [name, time] :
             {std::pair("working", use.working), std::pair("spinning in idle loops", use.spinning),
              std::pair("asleep", use.asleep)})
            times.add({name, shortDuration(toSeconds(time)),
                       shareBar(shareOf(time, use.working + use.spinning + use.asleep))});
        HtmlTable clocks({"Clock of", "", "Now", "Running"}, 2);
        for (const ClockUse& clock : use.clocks)
            clocks.add({clock.name, clock.wasted() ? "left running, but unused" : "",
                        clock.hertz > 0 ? shortRate(clock.hertz) : "stopped",
                        shareBar(clock.running)});
        return Html::of("{}<details><summary>Clocks</summary>{}</details>", times.html(),
                        clocks.html());
    }

    Html panel() const {
        Html lights;
        Html displays;
        for (size_t index = 0; index < status_.indicators.size(); ++index) {
            const IndicatorInfo& indicator = simulation_.boardInfo().indicators[index];
            const double value = status_.indicators[index];
            if (const Picture picture = simulation_.picture(index); !picture.pixels.empty())
                displays +=
                    Html::of(R"(<figure><img alt="{0}" src="{1}"><figcaption>{0})"
                             "</figcaption></figure>",
                             indicator.name, Html::dataAddress("image/png", encodePng(picture)));
            else if (indicator.kind == IndicatorInfo::Kind::Led)
                lights += Html::of(
                    R"(<span><i style="background:#{:06x}{:02x}"></i>{} {:.0f}%</span>)",
                    indicator.rgb, static_cast<int>(255 * value), indicator.name, 100 * value);
            else if (!indicator.isDisplay())
                lights +=
                    Html::of("<span>{} {:#04x}</span>", indicator.name, static_cast<int>(value));
        }
        return Html::of(R"(<div class="legend lights">{}</div>{})", lights, displays);
    }

    Html warnings() const {
        HtmlTable table({"When", "What"}, 2);
        for (const Notice& notice : simulation_.notices())
            table.add({formatTime(notice.time), notice.text});
        return table.html();
    }

    const Simulation& simulation_;
    Status status_;
    Time from_;
    Insight* insight_; ///< A replica has none.
    Html links_;
    Html sections_;
};

} // namespace

std::string htmlPageOf(const Simulation& simulation, Time from, const SoundTape& sound) {
    return Page(simulation, from).text(sound);
}

} // namespace tonebench
