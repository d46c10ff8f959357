#include "sim/profile/triage.h"

#include "sim/profile/share.h"
#include "sim/profile/timeline.h"

#include <cmath>

namespace tonebench {
namespace {

using Form = Finding::Form;
using Run = Timeline::Run;
using Span = Timeline::Span;

/// How far the search for a cause goes to each side.
constexpr Time kReach = 250 * kMillisecond;
/// A lasting overload is measured over at least so many samples.
constexpr Time kSamplesToAverage = 64;

/// Fewer episodes in a row may be chance.
constexpr size_t kRoundsOfAPace = 8;

Time before(Time time, Time distance) {
    return time - std::min(time, distance);
}

/// An unbroken row of losses, by their places in the log.
struct Episode {
    size_t begin = 0;
    size_t end = 0;
    Time first = 0;
    Time last = 0;
};

class Examination {
public:
    Examination(const Analysis& analysis, Finding& finding)
        : analysis_(analysis), losses_(analysis.log().lossesOf(finding.loss.kind)),
          finding_(finding), period_(std::llround(kSecond / finding.sampleRate)) {
        const uint32_t fifo = analysis.supply().fifoCapacity();
        // Losses that are booked at a write come in bursts where there is a FIFO.
        widestGap_ = period_ * (finding.loss.kind == Loss::Underrun ? 0 : fifo) + period_ * 3 / 2;
        episode_ =
            episodeAt(std::min(losses_.pointAt(finding.loss.time), losses_.pointCount() - 1));
        finding.lastOfEpisode = episode_.last;
    }

    void run() {
        const Supply& supply = analysis_.supply();
        // A task may slip in a sample of its own, and is not the feeder for that.
        Supply::Feeder feeder = supply.feederAt(episode_.first);
        if (const Supply::Feeder usual = supply.feederAt(before(feeder.since, 1));
            !feeder.actor.isHandler && feeder.wroteAt == kNever && usual.actor.isHandler &&
            episode_.first - feeder.since < 2 * period_)
            feeder = usual;
        if (finding_.loss.kind == Loss::Dropped)
            return examineDrops(feeder.actor);
        if (finding_.loss.kind == Loss::Starved)
            return examineProducer(producerFor(feeder.actor), kReach);
        if (feeder.wroteAt != kNever) {
            const Timeline moment(analysis_, {before(feeder.wroteAt, 1), feeder.wroteAt});
            return examineProducer(moment.actorAt(0), std::min(supply.longestLead(), kReach), true);
        }
        if (supply.fifoCapacity() != 0 || !feeder.actor.isHandler)
            return examineProducer(feeder.actor, period_ * std::max(supply.fifoCapacity(), 1U));
        examineHandler(feeder.actor);
    }

private:
    Cycles cycles(Time time) const { return std::llround(toSeconds(time) * finding_.cpuHertz); }

    Episode episodeAt(size_t index) const {
        const Time time = losses_.timeOfPoint(index);
        Episode row{index, index + 1, time, time};
        for (; row.begin > 0 && time - row.first < kReach &&
               row.first - losses_.timeOfPoint(row.begin - 1) <= widestGap_;
             --row.begin)
            row.first = losses_.timeOfPoint(row.begin - 1);
        for (; row.end < losses_.pointCount() && row.last - time < kReach &&
               losses_.timeOfPoint(row.end) - row.last <= widestGap_;
             ++row.end)
            row.last = losses_.timeOfPoint(row.end);
        return row;
    }

    /// Whole rounds of good and lost samples that end with this episode, or else begin with it.
    struct Rounds {
        Span span;
        size_t count = 0;
        size_t lost = 0;
    };
    Rounds roundsWithin(Time widestPause, bool mayLookAhead) const {
        Episode earliest = episode_;
        Episode latest = episode_;
        size_t count = 0;
        const auto enough = [&] {
            return count >= (mayLookAhead ? kRoundsOfAPace : 1) &&
                   latest.last - earliest.last >= kSamplesToAverage * period_;
        };
        for (; !enough() && earliest.begin > 0 &&
               earliest.first - losses_.timeOfPoint(earliest.begin - 1) <= widestPause;
             ++count)
            earliest = episodeAt(earliest.begin - 1);
        for (; mayLookAhead && !enough() && latest.end < losses_.pointCount() &&
               losses_.timeOfPoint(latest.end) - latest.last <= widestPause;
             ++count)
            latest = episodeAt(latest.end);
        return {{earliest.last, latest.last}, count, latest.end - earliest.end};
    }

    void conclude(Cause cause, Form form, Actor culprit, Span span, Time spent, Time budget) {
        finding_.cause = cause;
        finding_.form = form;
        finding_.culprit = culprit;
        finding_.from = span.from;
        finding_.to = span.to;
        finding_.spent = cycles(spent);
        finding_.budget = cycles(budget);
    }

    void concludeOtherPace(Actor feeder, Span span, double samplesPerSecond) {
        finding_.otherHertz = samplesPerSecond;
        conclude(Cause::WrongClock, Form::OtherPace, feeder, span,
                 std::llround(kSecond / samplesPerSecond), period_);
    }

    /// Its longest run that touches the span, and the time of all its runs there.
    void blameOther(const Timeline& timeline, Timeline::Share other, Span span, Time budget) {
        Run longest;
        for (const Run& run : timeline.runsOf(other.actor)) {
            if (run.span.within(span).length() > longest.span.within(span).length())
                longest = run;
        }
        if (2 * timeline.timeOf(other.actor, longest.span.within(span)) < other.time)
            return conclude(Cause::HeldUp, Form::ManyRuns, other.actor, span, other.time,
                            span.length());
        if (!other.actor.isHandler)
            return conclude(Cause::HeldUp, Form::Once, other.actor, span, other.time, budget);
        finding_.unfinished = !longest.whole;
        conclude(Cause::HeldUp, Form::Once, other.actor, longest.span, longest.own, budget);
    }

    /// For a handler that has one period to write each sample.
    void examineHandler(Actor feeder) {
        finding_.feeder = feeder;
        finding_.entry = analysis_.cpu().leastLatency(feeder.number);
        const Span window{before(episode_.first, period_), episode_.last};
        const Time margin = std::min(8 * period_ + 2 * window.length(), kReach);
        const Timeline timeline(analysis_, {before(window.from, margin), window.to + margin});
        const std::vector<Run> runs = timeline.runsOf(feeder);

        const Time cycle = std::llround(kSecond / finding_.cpuHertz);
        Run longest;
        Span wait; // The longest from a request to its handler.
        Time requested = 0;
        for (const Run& run : runs) {
            // A dispatcher that all devices share may have served another in this turn.
            const bool diverted = &run != &runs.back() &&
                                  (&run + 1)->requested + cycle > run.span.to &&
                                  (&run + 1)->requested < run.span.to + cycle;
            if (diverted && 2 * run.span.within(window).length() > window.length() &&
                (&run + 1)->own < period_)
                return conclude(Cause::HeldUp, Form::Once, feeder, run.span, run.own, period_);
            // It had its turn and wrote nothing, so it had nothing to write.
            if (run.whole && !diverted && run.span.from > window.from && run.span.to < window.to) {
                examineProducer(producerFor(feeder), kReach);
                if (finding_.cause == Cause::SlowProducer)
                    finding_.feeder = feeder;
                return;
            }
            if (run.span.within(window).length() != 0 && run.own > longest.own)
                longest = run;
            const Span waited{run.requested, run.span.from};
            if (waited.within(window).length() > wait.within(window).length())
                wait = waited;
            requested += Span{run.requested, run.span.to}.within(window).length();
        }
        if (const Time served = runs.empty() ? 0 : runs.back().span.to;
            served < window.to && analysis_.cpu().waitingOrRunning(feeder.number)) {
            wait = {std::max(served, window.from), window.to};
            requested += wait.length();
        }

        const Time own = timeline.timeOf(feeder, window);
        const Time entry = cycle * finding_.entry;
        const Time held = before(requested, own + entry);
        const Time unasked = before(window.length(), requested);
        const bool tooLong = longest.own + entry >= period_;
        if (!tooLong && unasked > held && unasked > window.length() / 16)
            return examineRequests(feeder, runs, window);
        if (held > own || (!tooLong && held > period_ / 16))
            return examineHoldUp(timeline, window, wait);
        finding_.unfinished = !longest.whole;
        conclude(Cause::SlowHandler, Form::Once, feeder, longest.span, longest.own, period_);
    }

    /// The handler fits its period, but was not asked in time.
    void examineRequests(Actor feeder, const std::vector<Run>& runs, Span window) {
        const auto late = std::find_if(runs.begin(), runs.end(),
                                       [&](const Run& run) { return run.span.to > window.to; });
        if (late == runs.end() || late == runs.begin()) {
            finding_.unfinished = late == runs.end();
            return conclude(Cause::Masked, Form::SwitchedOff,
                            Actor::task(analysis_.tasks().running()), window, window.length(),
                            period_);
        }
        const Span gap{(late - 1)->requested, late->requested};
        const Time other = late - runs.begin() >= 2 ? gap.from - (late - 2)->requested
                           : late + 1 != runs.end() ? (late + 1)->requested - gap.to
                                                    : gap.length();
        if (gap.length() <= other * 5 / 4 && gap.length() != 0) {
            const Time mean = (runs.back().requested - (late - 1)->requested) / (runs.end() - late);
            const Time each = mean > gap.length() * 5 / 4 ? gap.length() : mean;
            return concludeOtherPace(feeder, gap, kSecond / static_cast<double>(each));
        }
        const Span silence{(late - 1)->span.to, gap.to};
        const std::vector<Timeline::Share> shares = Timeline(analysis_, silence).shares(silence);
        conclude(Cause::Masked, Form::SwitchedOff, shares.empty() ? Actor{} : shares.front().actor,
                 silence, silence.length(), period_);
    }

    void examineHoldUp(const Timeline& timeline, Span window, Span wait) {
        // Code outside handlers can only have held it up while its request was waiting.
        Timeline::Share worst;
        for (Timeline::Share share : timeline.shares(window)) {
            if (!share.actor.isHandler)
                share.time = timeline.timeOf(share.actor, wait.within(window));
            if (share.actor != finding_.feeder && share.time > worst.time)
                worst = share;
        }
        if (worst.actor.isHandler)
            blameOther(timeline, worst, window, period_);
        else
            conclude(Cause::Masked, Form::Once, worst.actor, wait, wait.length(), period_);
    }

    /// Whoever was at work as the firmware's buffer was filled again.
    Actor producerFor(Actor consumer) const {
        const Span end{before(episode_.last, 3 * period_), episode_.last};
        const Timeline timeline(analysis_, end);
        for (const Timeline::Share& share : timeline.shares(end, false)) {
            if (share.actor != consumer && share.time > end.length() / 4)
                return share.actor;
        }
        const std::vector<TaskActivity::Switch> last =
            analysis_.tasks().switches(end.to, end.to + 1);
        return Actor::task(last.empty() ? 0 : last.front().task);
    }

    /// For code that works up to `lead` ahead of the converter, or that polls it.
    void examineProducer(Actor producer, Time lead, bool behindDma = false) {
        finding_.feeder = producer;
        finding_.buffered = lead > period_;
        const Time needed = episode_.first;
        const Time end = episode_.last + period_;
        Rounds rounds = roundsWithin(std::min(8 * lead + 32 * period_, kReach), false);
        // Bursts of writes to a FIFO hide the good samples between the lost ones.
        if (const size_t lost = episode_.end - episode_.begin;
            episode_.last - needed > 4 * widestGap_ &&
            lost * period_ < (episode_.last - needed) * 9 / 10)
            rounds = {{needed, episode_.last}, 1, lost};
        const Time earliest = std::min(rounds.count != 0 ? rounds.span.from : kNever,
                                       before(needed, rounds.count != 0 ? period_ : lead));
        const Timeline timeline(analysis_, {earliest, end + (behindDma ? lead : period_)});
        const std::vector<Run> runs = timeline.runsOf(producer);
        if (wasWaiting(timeline, runs))
            return examineWait(producer);

        // It has had work to do from here on. A handler's runs may follow one another closely.
        Time start = earliest;
        Time finish = end;
        Time lastEnd = earliest;
        for (const Run& run : runs) {
            if (run.requested >= episode_.last)
                break;
            if (run.requested > lastEnd + period_ / 16)
                start = run.requested;
            lastEnd = run.span.to;
            if (run.whole && run.requested == start && (behindDma || run.span.to < end))
                finish = std::max(run.span.to, needed + 1);
        }
        start = std::max(start, timeline.restBefore(producer, needed).value_or(0));
        if (behindDma)
            finish = timeline.restAfter(producer, needed).value_or(finish);

        const bool lasting = rounds.count != 0 && start == earliest;
        const Span busy =
            lasting ? rounds.span : Span{std::max(start, before(needed, lead)), finish};
        const Time budget = before(needed, busy.from);
        const std::vector<Timeline::Share> shares = timeline.shares(busy);
        const Time own = timeline.timeOf(producer, busy);
        for (const Timeline::Share& other : shares) {
            if (other.actor == producer || !isToBlame(timeline, other, busy, own))
                continue;
            if (producer.isHandler && !other.actor.isHandler)
                return conclude(Cause::Masked, Form::Once, other.actor, busy, other.time, budget);
            return blameOther(timeline, other, busy, budget);
        }

        const Cause cause = producer.isHandler ? Cause::SlowHandler : Cause::SlowProducer;
        finding_.othersShare = 1 - shareOf(own, busy.length());
        const Time made = before((busy.length() + period_ / 2) / period_, rounds.lost);
        finding_.unfinished = !(lasting && made != 0) && episode_.last - needed >= kReach;
        if (lasting && made != 0)
            conclude(cause, Form::PerSample, producer, busy, busy.length() / made, period_);
        else
            conclude(cause, Form::Once, producer, busy, busy.length(), budget);
    }

    /// It took more than the producer did, or else enough in one piece to explain the lateness.
    bool isToBlame(const Timeline& timeline, Timeline::Share other, Span busy, Time own) const {
        if (other.time > own)
            return true;
        const Time late = episode_.last - episode_.first;
        const std::vector<Run> runs = timeline.runsOf(other.actor);
        return std::any_of(runs.begin(), runs.end(), [&](const Run& run) {
            const Time taken = std::min(run.own, run.span.within(busy).length());
            return taken > std::max(late, busy.length() / 5) && taken <= other.time;
        });
    }

    bool wasWaiting(const Timeline& timeline, const std::vector<Run>& runs) const {
        const Actor producer = finding_.feeder;
        const Span window{before(episode_.first, period_), episode_.last};
        Time wanted = 0;
        for (const Run& run : runs)
            wanted += Span{run.requested, run.span.to}.within(window).length();
        // A request that is still waiting has no run yet.
        const bool heldUpStill = producer.isHandler &&
                                 (runs.empty() || runs.back().span.to < window.to) &&
                                 analysis_.cpu().waitingOrRunning(producer.number) &&
                                 episode_.end == losses_.pointCount();
        const Time working = timeline.timeOf(producer, window, false);
        const Time resting =
            timeline.timeOf(producer, window) - working + before(window.length(), wanted);
        return !heldUpStill && resting > window.length() / 8 && 2 * resting > working;
    }

    void examineWait(Actor producer) {
        // Only a timer or a short delay paces single samples.
        const Rounds rounds = roundsWithin(producer.isHandler ? kReach : 256 * period_, true);
        const double lost = shareOf(rounds.lost * period_, rounds.span.length());
        const Span window{before(episode_.first, period_), episode_.last + period_};
        if (rounds.count >= (producer.isHandler ? 3 : kRoundsOfAPace) && lost < 1)
            return concludeOtherPace(producer, window, finding_.sampleRate * (1 - lost));
        conclude(producer.isHandler ? Cause::Masked : Cause::SlowProducer,
                 producer.isHandler ? Form::SwitchedOff : Form::Waiting, producer, window,
                 window.length(), period_);
        const std::vector<Timeline::Share> shares = Timeline(analysis_, window).shares(window);
        if (producer.isHandler && !shares.empty())
            finding_.culprit = shares.front().actor;
    }

    /// A timer is to blame if it runs faster than the converter by just what is dropped. It may be
    /// the writer's own, or set a flag for it.
    void examineDrops(Actor writer) {
        finding_.feeder = writer;
        const Time time = finding_.loss.time;
        const Time reach = 4 * kSamplesToAverage * period_;
        const size_t here = losses_.pointAt(time);
        const size_t earlier = here - losses_.pointAt(before(time, reach));
        const size_t later = losses_.pointAt(time + reach) - here;
        const double dropRate = static_cast<double>(std::max(earlier, later)) / toSeconds(reach);

        const Span recent{before(time, kSamplesToAverage * period_), time};
        const Timeline timeline(analysis_, recent);
        for (const Timeline::Share& share : timeline.shares(recent)) {
            const std::vector<Run> runs = timeline.runsOf(share.actor);
            if (!share.actor.isHandler || runs.size() <= 2)
                continue;
            const double rate = static_cast<double>(runs.size() - 2) /
                                toSeconds(runs.back().requested - runs[1].requested);
            if (std::abs(rate - finding_.sampleRate - dropRate) < dropRate / 4)
                return concludeOtherPace(writer, {before(time, 4 * period_), time}, rate);
        }
        conclude(Cause::NoRoom, Form::Once, writer, {before(time, period_), time}, 0, period_);
    }

    const Analysis& analysis_;
    const Series& losses_;
    Finding& finding_;
    Time period_;
    Time widestGap_ = 0;
    Episode episode_;
};

} // namespace

Finding examineLoss(const Analysis& analysis, LossEvent loss) {
    Finding finding;
    finding.loss = loss;
    finding.from = finding.to = finding.lastOfEpisode = loss.time;
    finding.cpuHertz = analysis.cpuHertzAt(loss.time);
    finding.sampleRate = analysis.sampleRateAt(loss.time);
    const Series& losses = analysis.log().lossesOf(loss.kind);
    if (loss.kind == Loss::HostDropout)
        finding.cause = Cause::Host;
    else if (loss.time >= std::max(analysis.cpu().detailFrom(), losses.pointsFrom()) &&
             losses.pointCount() != 0 && finding.cpuHertz > 0 && finding.sampleRate > 0)
        Examination(analysis, finding).run();
    return finding;
}

} // namespace tonebench
