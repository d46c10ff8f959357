#include "sim/profile/wording.h"

#include "sim/profile/share.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace tonebench {
namespace {

using Form = Finding::Form;

/// A kind of cost is called out from this share on, and a function is listed from that one.
constexpr double kDominant = 0.25;
constexpr double kWorthListing = 0.05;

std::string percent(double share) {
    return fmt::format("{:.0f}%", 100 * share);
}

std::string capitalized(std::string text) {
    if (!text.empty())
        text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    return text;
}

std::string titleOf(Actor actor, const std::string& name) {
    if (actor.isHandler)
        return fmt::format("the {} handler", name);
    return actor.number == 0 ? "main code" : fmt::format("the task {}", name);
}

/// By the names that the ARM cores give their exceptions.
bool isFaultHandler(std::string name) {
    std::transform(name.begin(), name.end(), name.begin(),
                   [](unsigned char letter) { return std::tolower(letter); });
    return name.ends_with("fault") || name.ends_with("abort") || name == "memmanage" ||
           name.starts_with("undefined");
}

/// The sentences for one finding.
class Teller {
public:
    Teller(const Finding& finding, const std::string& feeder, const std::string& culprit)
        : f_(finding), feeder_(titleOf(finding.feeder, feeder)),
          culprit_(titleOf(finding.culprit, culprit)),
          crashed_(finding.culprit.isHandler && isFaultHandler(culprit)) {}

    std::pair<std::string, std::string> sentenceAndAdvice() const {
        if (crashed_)
            return {
                fmt::format("The firmware has crashed: {} ran for {}, and no samples were made.",
                            culprit_, spent()),
                "Find the fault first: stop at that handler in the debugger, and see where it came "
                "from."};
        switch (f_.cause) {
        case Cause::SlowHandler: return tellOfSlowCode();
        case Cause::SlowProducer:
            return f_.feeder.isHandler ? tellOfSkippedWrite() : tellOfSlowCode();
        case Cause::HeldUp: return tellOfHoldUp();
        case Cause::Masked: return tellOfMask();
        case Cause::WrongClock: return tellOfClock();
        case Cause::NoRoom:
            return {fmt::format("{} had a sample to write while the FIFO was full.",
                                capitalized(culprit_)),
                    "Wait until the FIFO has room, or keep the sample and try it again."};
        case Cause::Host:
            return {"This computer fell behind the sound device. The firmware is not at fault, and "
                    "the WAV file is unharmed.",
                    "Close other programs, or run without the window."};
        default:
            return {"This loss lies too far back to be explained.",
                    "Pick a later one, or run again and pause soon after it."};
        }
    }

private:
    std::string amount(Cycles cycles) const {
        constexpr Cycles kHardToPicture = 10'000;
        const std::string count = groupedDigits(cycles) + " cycles";
        return cycles < kHardToPicture
                   ? count
                   : fmt::format("{} ({})", count,
                                 shortDuration(static_cast<double>(cycles) / f_.cpuHertz));
    }
    std::string spent() const { return (f_.unfinished ? "at least " : "") + amount(f_.spent); }
    std::string budget() const {
        return f_.buffered && f_.form != Form::PerSample
                   ? "the samples in hand lasted only " + amount(f_.budget)
                   : "a sample lasts " + amount(std::llround(f_.cpuHertz / f_.sampleRate));
    }

    /// A delay may be shorter than a sample, and still too much together with the feeder's own
    /// work.
    std::string outcomeOfDelay() const {
        return f_.spent < f_.budget
                   ? fmt::format("which left too little of the {} that {}", amount(f_.budget),
                                 f_.buffered ? "the samples in hand lasted" : "a sample lasts")
                   : "and " + budget();
    }

    std::pair<std::string, std::string> tellOfSlowCode() const {
        const std::string who = capitalized(culprit_);
        if (f_.form == Form::Waiting)
            return {fmt::format("{} fell behind: it was waiting, not working, when the samples ran "
                                "out, and made none for {}.",
                                who, spent()),
                    "Check what it waits for, such as a delay, a timer or a lock, and let the "
                    "converter's demand wake it."};

        std::string took = f_.form == Form::PerSample ? "it needs " + spent() + " for each sample"
                           : f_.cause == Cause::SlowProducer ? "it was busy for " + spent()
                                                             : "it took " + spent();
        if (f_.spent <= f_.budget && f_.entry != 0)
            took += fmt::format(" and {} or more to enter", f_.entry);
        if (f_.othersShare >= kWorthListing)
            took += fmt::format(", {} of them in interruptions", percent(f_.othersShare));
        const bool isHandler = f_.cause == Cause::SlowHandler;
        const std::string sentence = fmt::format(
            "{} {}: {}, and {}.", who, isHandler ? "ran too long" : "fell behind", took, budget());

        if (f_.form != Form::PerSample && (f_.buffered || !isHandler))
            return {sentence, "Make that work shorter, cut it into pieces with samples made in "
                              "between, or keep more samples in hand."};
        std::string advice = isHandler ? "Make it faster, or move work out of the handler."
                                       : "Make it faster, or play fewer voices.";
        const double fits = f_.cpuHertz / static_cast<double>(f_.spent + f_.entry);
        if (!f_.unfinished && fits >= f_.sampleRate / 16 && fits < f_.sampleRate)
            advice +=
                fmt::format(" It would keep up with about {}; if you did not mean the "
                            "converter to run at {}, check its clock divider.",
                            shortRate(std::floor(fits / 100) * 100), shortRate(f_.sampleRate));
        return {sentence, advice};
    }

    std::pair<std::string, std::string> tellOfSkippedWrite() const {
        const std::string start = capitalized(feeder_) + " ran in time, but wrote no sample. ";
        if (f_.form == Form::PerSample) {
            const auto [sentence, advice] = tellOfSlowCode();
            return {start + sentence, advice};
        }
        return {fmt::format("{}Its data may have been missing or locked while {} ran.", start,
                            culprit_),
                "Let the handler write on every run, and have its data ready beforehand."};
    }

    std::pair<std::string, std::string> tellOfHoldUp() const {
        const std::string advice =
            !f_.culprit.isHandler
                ? fmt::format("Give {} the higher priority, or keep more samples in hand.", feeder_)
            : f_.feeder.isHandler
                ? fmt::format("Do not wait or do long work in a handler: set a flag and let main "
                              "code do it. Or give {} the higher priority.",
                              feeder_)
                : "Make that handler shorter, or keep more samples in hand.";
        if (f_.culprit == f_.feeder)
            return {
                fmt::format("Another device's handler held up {}: the two requests came together, "
                            "and the other took this one's turn for {}. A sample lasts {}.",
                            feeder_, spent(), amount(f_.budget)),
                advice};
        if (f_.form == Form::ManyRuns)
            return {
                fmt::format("{} held up {}: its runs took {} of the processor's time, {} of {}.",
                            capitalized(culprit_), feeder_, percent(shareOf(f_.spent, f_.budget)),
                            groupedDigits(f_.spent), amount(f_.budget)),
                "Make it shorter, or let it run less often."};
        return {fmt::format("{} held up {} by running for {}, {}.", capitalized(culprit_), feeder_,
                            spent(), outcomeOfDelay()),
                advice};
    }

    std::pair<std::string, std::string> tellOfMask() const {
        if (f_.form == Form::SwitchedOff)
            return {fmt::format("{} was not called for {} while {} ran: its interrupt was switched "
                                "off in the device.",
                                capitalized(feeder_), spent(), culprit_),
                    "Leave that interrupt on while sound plays, or switch it off more briefly."};
        return {fmt::format("{} kept interrupts masked: {} had to wait {}, {}.",
                            capitalized(culprit_), feeder_, spent(), outcomeOfDelay()),
                "Mask interrupts only while you copy the shared data, and do the work outside."};
    }

    std::pair<std::string, std::string> tellOfClock() const {
        const std::string start = "The clock is not what the firmware assumes: ";
        const std::string rate = shortRate(f_.sampleRate);
        const std::string other = shortRate(f_.otherHertz);
        if (f_.form == Form::OtherPace)
            return {start + (std::abs(f_.otherHertz / f_.sampleRate - 1) < 1e-4
                                 ? fmt::format("{} runs from a timer that is out of step with the "
                                               "converter.",
                                               feeder_)
                                 : fmt::format("{} makes {} samples a second, but the converter "
                                               "takes {}.",
                                               feeder_, groupedDigits(std::llround(f_.otherHertz)),
                                               groupedDigits(std::llround(f_.sampleRate)))),
                    "Check the dividers of the timer and of the converter, or let the converter "
                    "itself ask for each sample."};

        const std::string effect =
            fmt::format(" So {} has {} for work that takes {}.", culprit_, amount(f_.budget),
                        groupedDigits(f_.spent + f_.entry));
        if (f_.form == Form::SlowCpu)
            return {fmt::format("{}the processor runs at {}, {}.{}", start, shortRate(f_.cpuHertz),
                                f_.variable.empty()
                                    ? "slowed down from " + other + " or more"
                                    : fmt::format("but {} says {}", f_.variable, other),
                                effect),
                    fmt::format("Check the processor's clock source and divider. At {} it would "
                                "keep up.",
                                other)};
        return {fmt::format("{}the converter runs at {}, {}.{}", start, rate,
                            f_.variable.empty() ? "which is beyond any audio rate"
                                                : fmt::format("but {} says {}", f_.variable, other),
                            effect),
                "Check the source and the divider of the clock that paces the converter."};
    }

    const Finding& f_;
    std::string feeder_;
    std::string culprit_;
    bool crashed_;
};

/// Such as the dispatcher of interrupts.
bool isOfRunTime(const std::string& function) {
    return function.starts_with('_');
}

/// What some code is charged with: its own cycles and its helpers'.
template <typename Row>
Cycles chargeOf(const Row& row, bool withIdle) {
    return (withIdle ? row.self.cycles : row.self.busy()) + row.helpers;
}

std::vector<const FunctionProfile*> suspectsIn(const Profile& profile, bool withIdle) {
    // Without callers, a helper can only stand for itself.
    const auto& all = profile.functions;
    const bool knowsCallers =
        std::any_of(all.begin(), all.end(), [](const auto& each) { return each.helpers != 0; });
    std::vector<const FunctionProfile*> suspects;
    for (const FunctionProfile& function : all) {
        if (!function.name.starts_with('(') && !(function.isHelper && knowsCallers) &&
            chargeOf(function, withIdle) != 0)
            suspects.push_back(&function);
    }
    std::stable_sort(suspects.begin(), suspects.end(), [withIdle](const auto* a, const auto* b) {
        return chargeOf(*a, withIdle) > chargeOf(*b, withIdle);
    });
    return suspects;
}

const LineProfile* costliestLine(const Profile& profile, const std::string& function,
                                 bool withIdle) {
    const LineProfile* best = nullptr;
    for (const LineProfile& line : profile.lines) {
        if (line.function == function &&
            (best == nullptr || chargeOf(line, withIdle) > chargeOf(*best, withIdle)))
            best = &line;
    }
    return best;
}

/// The function whose calls of `callee` cost the most. Rows of the task table are none.
void findCaller(const CallNode& node, const std::string& callee, unsigned depth,
                std::pair<Cycles, std::string>& best) {
    for (const CallNode& child : node.children) {
        if (child.name == callee && child.total > best.first && node.name != callee)
            best = {child.total, depth >= 2 ? node.name : ""};
        findCaller(child, callee, depth + 1, best);
    }
}

/// The inside of a library is traced back to its entry, such as printf, and to who called that.
std::string callersOf(const Profile& profile, const std::string& function) {
    const auto callerOf = [&profile](const std::string& callee) {
        std::pair<Cycles, std::string> caller;
        findCaller(profile.tree, callee, 0, caller);
        return caller.second;
    };
    constexpr unsigned kMostSteps = 16;
    std::string entry = function;
    for (unsigned step = 0; step < kMostSteps && isOfRunTime(entry); ++step)
        entry = callerOf(entry);
    if (entry.empty() || isOfRunTime(entry))
        return {};
    const std::string caller = callerOf(entry);
    const bool known = !caller.empty() && !isOfRunTime(caller);
    if (entry != function)
        return fmt::format(" {} runs for {}{}.", function, entry,
                           known ? ", whose caller is " + caller : "");
    return known ? fmt::format(" The caller of {} is {}.", function, caller) : "";
}

/// On the costliest chain of calls, which leads through any dispatchers to the work.
std::string innermostOwnFunction(const Profile& profile) {
    std::string name;
    for (const CallNode* node = &profile.tree; !node->children.empty();) {
        node = &node->children.front();
        const FunctionProfile* function = profile.find(node->name);
        if (function != nullptr && !function->isHelper && !isOfRunTime(node->name))
            name = node->name;
    }
    return name;
}

std::string listOf(const Profile& profile, size_t most, bool withIdle) {
    const Cycles all = withIdle ? profile.cost.cycles : profile.cost.busy();
    std::string text;
    for (const FunctionProfile* function : suspectsIn(profile, withIdle)) {
        const double share = shareOf(chargeOf(*function, withIdle), all);
        if (most-- == 0 || (!text.empty() && share < kWorthListing))
            break;
        const LineProfile* line = costliestLine(profile, function->name, withIdle);
        const bool hasLine = line != nullptr && !line->file.empty();
        text += fmt::format("{}{} ({}{})", text.empty() ? "" : ", ", function->name, percent(share),
                            hasLine ? ", most at " + line->place() : "");
    }
    return text;
}

std::string inFunction(const LineProfile& line) {
    return line.function.empty() ? "at " + line.place()
                                 : fmt::format("in {} ({})", line.function, line.place());
}

std::string calloutsFor(const Cost& cost, Cycles all) {
    const std::array<std::pair<Cycles, std::string_view>, 4> kinds{{
        {cost.softFloat, " Soft float takes {}: the processor has no hardware for this kind of "
                         "number, so use integers or a table."},
        {cost.division,
         " Division takes {}: multiply or shift instead, or divide once beforehand."},
        {cost.cacheMisses, " Cache misses take {}: the code or its data was not in the cache."},
        {cost.waitStates, " Wait states take {}: the processor waits for slow memory or for "
                          "peripheral registers. If it has caches, check that they are on."},
    }};
    std::string text;
    for (const auto& [cycles, sentence] : kinds) {
        if (shareOf(cycles, all) >= kDominant)
            text += fmt::format(fmt::runtime(sentence), percent(shareOf(cycles, all)));
    }
    return text;
}

} // namespace

std::string groupedDigits(uint64_t number) {
    std::string digits = std::to_string(number);
    for (size_t place = digits.size(); place > 3;)
        digits.insert(place -= 3, ",");
    return digits;
}

std::string shortDuration(double seconds) {
    if (seconds == 0)
        return "0 s";
    for (const auto& [unit, scale] : {std::pair("ns", 1e9), {"us", 1e6}, {"ms", 1e3}}) {
        if (seconds * scale < 999.5)
            return fmt::format("{:.3g} {}", seconds * scale, unit);
    }
    return fmt::format(fmt::runtime(seconds < 999.5 ? "{:.3g} s" : "{:.0f} s"), seconds);
}

std::string shortRate(double hertz) {
    return hertz >= 1e6 ? fmt::format("{:.4g} MHz", hertz / 1e6)
                        : groupedDigits(std::llround(hertz)) + " Hz";
}

Diagnosis describeFinding(const Finding& finding, const std::string& feeder,
                          const std::string& culprit) {
    Diagnosis diagnosis;
    diagnosis.loss = finding.loss;
    diagnosis.cause = finding.cause;
    std::tie(diagnosis.sentence, diagnosis.advice) =
        Teller(finding, feeder, culprit).sentenceAndAdvice();
    if (finding.cause != Cause::Host && finding.cause != Cause::Unknown)
        diagnosis.culprit = culprit;
    diagnosis.budget = finding.budget;
    diagnosis.spent = finding.spent;
    diagnosis.from = finding.from;
    diagnosis.to = finding.to;
    return diagnosis;
}

void addEvidence(Diagnosis& diagnosis, const Finding& finding, Evidence evidence) {
    diagnosis.profile = std::move(evidence.profile);
    const Profile& profile = diagnosis.profile;
    const auto blame = [&diagnosis](const LineProfile& line) {
        diagnosis.function = line.function;
        diagnosis.file = line.file;
        diagnosis.line = line.line;
    };
    if (finding.cause == Cause::NoRoom && evidence.endedAt) {
        blame(*evidence.endedAt);
        diagnosis.detail = fmt::format("The write is {}.", inFunction(*evidence.endedAt));
        return;
    }

    // A loop that only waits holds others up as much as work does.
    const bool withIdle = finding.cause == Cause::Masked || finding.cause == Cause::HeldUp ||
                          finding.form == Form::Waiting || profile.cost.busy() == 0;
    std::vector<const FunctionProfile*> suspects = suspectsIn(profile, withIdle);
    if (finding.form == Form::OtherPace) {
        const std::string maker = innermostOwnFunction(profile);
        std::stable_partition(suspects.begin(), suspects.end(),
                              [&maker](const auto* each) { return each->name == maker; });
    }
    const LineProfile* line =
        suspects.empty() ? nullptr : costliestLine(profile, suspects.front()->name, withIdle);
    if (line == nullptr)
        return;
    blame(*line);
    if (finding.form == Form::OtherPace) {
        diagnosis.detail = fmt::format("The samples are made {}.", inFunction(*line));
        return;
    }

    std::string& detail = diagnosis.detail;
    if (finding.cause == Cause::Masked && finding.form == Form::Once && evidence.maskedAt)
        detail = fmt::format("They were masked {}. ", inFunction(*evidence.maskedAt));
    detail += fmt::format("The time went to {}.", listOf(profile, 3, withIdle));
    detail += callersOf(profile, line->function);
    detail += calloutsFor(profile.cost, withIdle ? profile.cost.cycles : profile.cost.busy());
}

std::string busiestFunctions(const Profile& profile, size_t most) {
    return listOf(profile, most, false);
}

std::string notableCosts(const Cost& cost, double least) {
    std::string text;
    for (const auto& [name, cycles] : {std::pair("soft float", cost.softFloat),
                                       {"division", cost.division},
                                       {"cache misses", cost.cacheMisses},
                                       {"wait states", cost.waitStates}}) {
        if (const double share = shareOf(cycles, cost.busy()); cycles != 0 && share >= least)
            text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name, percent(share));
    }
    return text;
}

} // namespace tonebench
