#include "sim/scenario/examiner.h"

#include "sim/formats/spelling.h"
#include "sim/scenario/check.h"

#include <deque>

namespace tonebench {
namespace {

constexpr size_t kMostConsoleBytes = size_t{16} << 20;
constexpr size_t kMostChecks = 500'000;

/// The checks of one step, on their way through its stretch.
struct Watch {
    explicit Watch(Bench& bench) : checks{bench, stretch} {}

    Stretch stretch;
    Checks checks;
    std::string since; ///< With `at`, as in a Step.
    Time at = 0;
    std::string mark;

    Time start = kNever; ///< Unknown until its mark is reached.
    bool begun = false;
    std::vector<Time> followed; ///< For each check, up to when.
    std::vector<Judgement> judgements;
    std::string lost; ///< Why it can no longer be checked.

    bool hasPieces() const {
        return stretch.kind == Stretch::Kind::Span || stretch.kind == Stretch::Kind::WholeRun;
    }
    Time end() const { return start + stretch.length; }

    /// A span has equal pieces. The whole run's length is not known beforehand.
    Time nextPiece(size_t index) const {
        const Check& check = checks.list[index];
        if (!check.follow || !hasPieces())
            return kNever;
        if (stretch.kind == Stretch::Kind::WholeRun)
            return followed[index] + check.longestPiece;
        const Time left = end() - followed[index];
        return left == 0 ? kNever : followed[index] + left / ((left - 1) / check.longestPiece + 1);
    }

    void follow(size_t index, Time to) {
        stretch.piece = to - followed[index];
        checks.list[index].follow(std::exchange(followed[index], to), to);
    }
};

Terms termsFor(const BoardInfo& board) {
    Terms terms;
    addRunTerms(terms);
    addSoundTerms(terms);
    addBudgetTerms(terms);
    addDisplayTerms(terms, board);
    addPanelTerms(terms, board);
    return terms;
}

Stretch stretchOf(const Step& step) {
    Stretch stretch;
    stretch.length = step.length;
    if (step.length != 0)
        stretch.kind = step.source["for"] ? Stretch::Kind::Span : Stretch::Kind::Wait;
    if (const Yaml over = step.source["over"]) {
        stretch.lookBack = over.as(parseTime);
        if (stretch.kind == Stretch::Kind::Span)
            over.fail("'for' gives the stretch already; remove 'over'");
        if (stretch.lookBack == 0 || stretch.lookBack > kSecond)
            over.fail("'over' looks back by up to 1s; use 'for' to check a longer stretch");
    }
    if (const Yaml channel = step.source["channel"])
        stretch.channel =
            static_cast<Stretch::Channel>(channel.choice("channel", {"both", "left", "right"}));
    return stretch;
}

} // namespace

class Examiner::Parts final : public Monitor {
public:
    Parts(Simulation& simulation, Scenario given, bool acceptPictures)
        : scenario(std::move(given)), bench{simulation, scenario, acceptPictures},
          terms_(termsFor(simulation.boardInfo())) {
        if (scenario.starved && simulation.options().starved.empty())
            scenario.starved.as([&](const auto& text) { simulation.setStarvedCondition(text); });
        for (const Yaml& probe : scenario.probes.items())
            probe.as([&](const std::string& text) { simulation.addProbe(text); });

        for (const Step& step : scenario.steps) {
            if (step.action != "expect")
                continue;
            Watch& watch = add(stretchOf(step), step.value().entries());
            watch.since = step.since;
            watch.at = step.at;
            if (const Yaml mark = step.source["mark"])
                bench.marks[watch.mark = mark.text()] = {};
        }
        add({.kind = Stretch::Kind::WholeRun}, scenario.expect);
        schedule({}, 0);
    }

    void consoleWritten(std::string_view text) override {
        const Time now = bench.simulation.now();
        if (bench.console.size() + text.size() > kMostConsoleBytes) {
            bench.consoleOverflowed = true;
            return;
        }
        if (printed_.empty() || printed_.back().first != now)
            printed_.emplace_back(now, bench.console.size());
        bench.console += text;
    }

    Time nextVisit() const { return agenda_.empty() ? kNever : agenda_.begin()->first; }

    void visit() {
        while (nextVisit() <= bench.simulation.now()) {
            const auto [time, index] = agenda_.extract(agenda_.begin()).value();
            if (const Time next = advance(watches_[index], time); next != kNever)
                agenda_.emplace(next, index);
        }
    }

    /// What lies ahead of the new present is checked again. What it cuts through cannot be.
    void afterJump() {
        const Time now = bench.simulation.now();
        for (; !printed_.empty() && printed_.back().first >= now; printed_.pop_back())
            bench.console.resize(printed_.back().second);
        agenda_.clear();
        for (size_t index = 0; index < watches_.size(); ++index) {
            Watch& watch = watches_[index];
            if (watch.start == kNever || (!watch.judgements.empty() && watch.stretch.to <= now))
                continue;
            watch.judgements.clear();
            watch.lost.clear();
            if (!watch.mark.empty())
                bench.marks[watch.mark] = {};
            if (watch.stretch.kind == Stretch::Kind::WholeRun) {
                watch.followed.assign(watch.checks.list.size(), now);
                agenda_.emplace(now, index);
            } else if (!watch.since.empty() && bench.marks[watch.since].time == kNever) {
                watch.start = kNever;
                watch.begun = false;
            } else if (watch.start >= now) {
                watch.begun = false;
                agenda_.emplace(watch.start, index);
            } else {
                watch.lost = "the run jumped into or over its stretch";
            }
        }
    }

    void finish() {
        visit();
        agenda_.clear();
        const Simulation& simulation = bench.simulation;
        Watch& last = watches_.back();
        const Time end = simulation.status().time;
        if (simulation.stopped()->reason == Stop::Reason::User &&
            simulation.options().duration != kNever)
            return;
        for (size_t index = 0; index < last.checks.list.size(); ++index)
            if (last.checks.list[index].follow && last.followed[index] < end)
                last.follow(index, end);
        judge(last, end);
    }

    std::vector<Verdict> verdicts() const {
        std::vector<Verdict> all;
        const std::optional<Stop>& stop = bench.simulation.stopped();
        if (stop && stop->code != 0 && !bench.expectsStop)
            all.push_back({fmt::format("{}:{}", scenario.file.string(), scenario.line),
                           "at " + formatTime(bench.simulation.now()), "stop",
                           "no fault or failing exit", stop->summary});
        for (const Watch& watch : watches_) {
            const bool checked = !watch.judgements.empty();
            for (size_t index = 0; index < watch.checks.list.size(); ++index) {
                const Check& check = watch.checks.list[index];
                all.push_back({check.source.place(), whenOf(watch), check.subject, check.expected,
                               checked ? watch.judgements[index].measured : whyUnchecked(watch),
                               checked, checked && watch.judgements[index].holds});
            }
        }
        return all;
    }

    Scenario scenario;
    Bench bench;

private:
    Watch& add(const Stretch& stretch, const std::vector<Yaml::Entry>& expectations) {
        Watch& watch = watches_.emplace_back(bench);
        watch.stretch = stretch;
        for (const Yaml::Entry& entry : expectations) {
            const size_t before = watch.checks.list.size();
            termFor(entry.key).read(watch.checks, entry.value);
            if (watch.checks.list.size() == before)
                entry.key.fail(fmt::format("{} expects nothing here; give it a value",
                                           quotedText(entry.key.text())));
            if ((checks_ += watch.checks.list.size() - before) > kMostChecks)
                entry.key.fail(fmt::format("this makes over {} checks; repeat less", kMostChecks));
        }
        return watch;
    }

    const Term& termFor(const Yaml& key) const {
        const std::string& name = key.text();
        std::vector<std::string> keys;
        for (const Term& term : terms_) {
            if (term.anyCase ? sameName(term.key, name) || sameName("1." + term.key, name)
                             : term.key == name)
                return term;
            keys.push_back(term.key);
        }
        key.fail(fmt::format("there is no expectation or indicator {} on {}; {}", quotedText(name),
                             bench.simulation.boardInfo().name,
                             name.find(':') != std::string::npos ? "put a space after the colon"
                                                                 : suggestName(name, keys)));
    }

    void schedule(const std::string& mark, Time time) {
        for (size_t index = 0; index < watches_.size(); ++index) {
            if (watches_[index].since == mark)
                agenda_.emplace(watches_[index].start = time + watches_[index].at, index);
        }
    }

    /// Does what is due at a time, and returns when more is.
    Time advance(Watch& watch, Time time) {
        std::vector<Check>& checks = watch.checks.list;
        const Stretch::Kind kind = watch.stretch.kind;
        if (!std::exchange(watch.begun, true) && kind != Stretch::Kind::Moment) {
            watch.stretch.from = watch.start;
            watch.stretch.to = watch.end();
            watch.followed.assign(checks.size(), watch.start);
            // The whole run's totals start at power-on, whenever the first visit comes.
            for (const Check& check : checks)
                if (check.begin && kind != Stretch::Kind::WholeRun)
                    check.begin();
        }
        Time next = kind == Stretch::Kind::WholeRun ? kNever : watch.end();
        Time retry = 0;
        for (size_t index = 0; index < checks.size(); ++index) {
            if (watch.nextPiece(index) == time)
                watch.follow(index, time);
            next = std::min(next, watch.nextPiece(index));
            retry = std::max(retry, checks[index].retry);
        }
        if (kind == Stretch::Kind::WholeRun || (kind == Stretch::Kind::Span && time < watch.end()))
            return next;

        const bool holds = judge(watch, time);
        if (!holds && time < watch.end()) {
            watch.judgements.clear();
            return std::min(time + retry, watch.end());
        }
        if (!watch.mark.empty() && (holds || kind != Stretch::Kind::Wait)) {
            bench.marks[watch.mark] = {time, levelOf(bench.simulation, watch.stretch)};
            schedule(watch.mark, time);
        }
        return kNever;
    }

    static bool judge(Watch& watch, Time time) {
        watch.stretch.to = time;
        bool holds = true;
        for (const Check& check : watch.checks.list)
            holds = watch.judgements.emplace_back(check.judge()).holds && holds;
        return holds;
    }

    static std::string whenOf(const Watch& watch) {
        if (watch.stretch.kind == Stretch::Kind::WholeRun)
            return "at the end";
        if (watch.start == kNever)
            return fmt::format("at {}+{}", watch.since, formatTime(watch.at));
        if (watch.stretch.kind == Stretch::Kind::Span)
            return fmt::format("from {} to {}", formatTime(watch.start), formatTime(watch.end()));
        if (watch.stretch.kind == Stretch::Kind::Wait)
            return fmt::format("within {} of {}", formatTime(watch.stretch.length),
                               formatTime(watch.start));
        return "at " + formatTime(watch.start);
    }

    std::string whyUnchecked(const Watch& watch) const {
        if (!watch.lost.empty())
            return watch.lost;
        if (watch.start == kNever)
            return fmt::format("the mark '{}' was not reached", watch.since);
        return "the run ended at " + formatTime(bench.simulation.status().time);
    }

    Terms terms_;
    std::deque<Watch> watches_; ///< The last is the whole run's.
    size_t checks_ = 0;
    std::set<std::pair<Time, size_t>> agenda_;
    std::vector<std::pair<Time, size_t>> printed_; ///< The console's size as text came.
};

Examiner::Examiner(Simulation& simulation, Scenario scenario, bool acceptPictures)
    : parts_(std::make_unique<Parts>(simulation, std::move(scenario), acceptPictures)) {}

Examiner::~Examiner() = default;

std::vector<Verdict> Examiner::verdicts() const {
    return parts_->verdicts();
}

Outcome Examiner::outcome() const {
    constexpr size_t kMostFailuresTold = 50;
    Outcome outcome;
    for (const Verdict& verdict : verdicts()) {
        if (verdict.holds)
            ++outcome.held;
        else if (++outcome.failed <= kMostFailuresTold)
            outcome.failures.push_back(verdict.text());
    }
    if (outcome.failed > kMostFailuresTold)
        outcome.failures.push_back(fmt::format("and {} more", outcome.failed - kMostFailuresTold));
    outcome.result = outcome.failed == 0 ? Outcome::Result::Passed : Outcome::Result::Failed;
    outcome.notes.assign(parts_->bench.notes.begin(), parts_->bench.notes.end());
    return outcome;
}

Monitor* Examiner::monitor() {
    return parts_->bench.wantsConsole ? parts_.get() : nullptr;
}

Time Examiner::nextVisit() const {
    return parts_->nextVisit();
}

void Examiner::visit() {
    parts_->visit();
}

void Examiner::afterJump() {
    parts_->afterJump();
}

void Examiner::finish() {
    parts_->finish();
    if (!parts_->bench.mistake.empty())
        throw InputError("{}", parts_->bench.mistake);
}

} // namespace tonebench
