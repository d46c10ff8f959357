#include "sim/profile/wording.h"

#include "sim/profile/share.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace tonebench {
namespace {

using Form = Finding::Form;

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
        : finding_(finding), feeder_(titleOf(finding.feeder, feeder)),
          culprit_(titleOf(finding.culprit, culprit)),
          crashed_(finding.culprit.isHandler && isFaultHandler(culprit)) {}

    std::pair<std::string, std::string> sentenceAndAdvice() const {
        if (crashed_)
            return {
                fmt::format("The firmware has crashed: {} ran for {}, and no samples were made.",
                            culprit_, spent()),
                "Find the fault first: stop at that handler in the debugger, and see where it came "
                "from."};
        switch (finding_.cause) {
        case Cause::SlowHandler: return tellOfSlowCode();
        case Cause::SlowProducer:
            return finding_.feeder.isHandler ? tellOfSkippedWrite() : tellOfSlowCode();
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
                                 shortDuration(static_cast<double>(cycles) / finding_.cpuHertz));
    }
    std::string spent() const {
        return (finding_.unfinished ? "at least " : "") + amount(finding_.spent);
    }
    std::string budget() const {
        return finding_.buffered && finding_.form != Form::PerSample
                   ? "the samples in hand lasted only " + amount(finding_.budget)
                   : "a sample lasts " +
                         amount(std::llround(finding_.cpuHertz / finding_.sampleRate));
    }

    /// A delay may be shorter than a sample, and still too much together with the feeder's own
    /// work.
    std::string outcomeOfDelay() const {
        return finding_.spent < finding_.budget
                   ? fmt::format("which left too little of the {} that {}", amount(finding_.budget),
                                 finding_.buffered ? "the samples in hand lasted"
                                                   : "a sample lasts")
                   : "and " + budget();
    }

    std::pair<std::string, std::string> tellOfSlowCode() const {
        const std::string who = capitalized(culprit_);
        if (finding_.form == Form::Waiting)
            return {fmt::format("{} fell behind: it was waiting, not working, when the samples ran "
                                "out, and made none for {}.",
                                who, spent()),
                    "Check what it waits for, such as a delay, a timer or a lock, and let the "
                    "converter's demand wake it."};

        std::string took = finding_.form == Form::PerSample
                               ? "it needs " + spent() + " for each sample"
                           : finding_.cause == Cause::SlowProducer ? "it was busy for " + spent()
                                                                   : "it took " + spent();
        if (finding_.spent <= finding_.budget && finding_.entry != 0)
            took += fmt::format(" and {} or more to enter", finding_.entry);
        if (constexpr double kWorthTelling = 0.05; finding_.othersShare >= kWorthTelling)
            took +=
                fmt::format(", {} of them in interruptions", wholePercent(finding_.othersShare));
        const bool isHandler = finding_.cause == Cause::SlowHandler;
        const std::string sentence = fmt::format(
            "{} {}: {}, and {}.", who, isHandler ? "ran too long" : "fell behind", took, budget());

        if (finding_.form != Form::PerSample && (finding_.buffered || !isHandler))
            return {sentence, "Make that work shorter, cut it into pieces with samples made in "
                              "between, or keep more samples in hand."};
        std::string advice = isHandler ? "Make it faster, or move work out of the handler."
                                       : "Make it faster, or play fewer voices.";
        const double fits =
            finding_.cpuHertz / static_cast<double>(finding_.spent + finding_.entry);
        if (!finding_.unfinished && fits >= finding_.sampleRate / 16 && fits < finding_.sampleRate)
            advice += fmt::format(" It would keep up with about {}; if you did not mean the "
                                  "converter to run at {}, check its clock divider.",
                                  shortRate(std::floor(fits / 100) * 100),
                                  shortRate(finding_.sampleRate));
        return {sentence, advice};
    }

    std::pair<std::string, std::string> tellOfSkippedWrite() const {
        const std::string start = capitalized(feeder_) + " ran in time, but wrote no sample. ";
        if (finding_.form == Form::PerSample) {
            const auto [sentence, advice] = tellOfSlowCode();
            return {start + sentence, advice};
        }
        return {fmt::format("{}Its data may have been missing or locked while {} ran.", start,
                            culprit_),
                "Let the handler write on every run, and have its data ready beforehand."};
    }

    std::pair<std::string, std::string> tellOfHoldUp() const {
        const std::string advice =
            !finding_.culprit.isHandler
                ? fmt::format("Give {} the higher priority, or keep more samples in hand.", feeder_)
            : finding_.feeder.isHandler
                ? fmt::format("Do not wait or do long work in a handler: set a flag and let main "
                              "code do it. Or give {} the higher priority.",
                              feeder_)
                : "Make that handler shorter, or keep more samples in hand.";
        if (finding_.culprit == finding_.feeder)
            return {
                fmt::format("Another device's handler held up {}: the two requests came together, "
                            "and the other took this one's turn for {}. A sample lasts {}.",
                            feeder_, spent(), amount(finding_.budget)),
                advice};
        if (finding_.form == Form::ManyRuns)
            return {
                fmt::format("{} held up {}: its runs took {} of the processor's time, {} of {}.",
                            capitalized(culprit_), feeder_,
                            wholePercent(shareOf(finding_.spent, finding_.budget)),
                            groupedDigits(finding_.spent), amount(finding_.budget)),
                "Make it shorter, or let it run less often."};
        return {fmt::format("{} held up {} by running for {}, {}.", capitalized(culprit_), feeder_,
                            spent(), outcomeOfDelay()),
                advice};
    }

    std::pair<std::string, std::string> tellOfMask() const {
        if (finding_.form == Form::SwitchedOff)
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
        const std::string rate = shortRate(finding_.sampleRate);
        const std::string other = shortRate(finding_.otherHertz);
        if (finding_.form == Form::OtherPace)
            return {start + (std::abs(finding_.otherHertz / finding_.sampleRate - 1) < 1e-4
                                 ? fmt::format("{} runs from a timer that is out of step with the "
                                               "converter.",
                                               feeder_)
                                 : fmt::format("{} makes {} samples a second, but the converter "
                                               "takes {}.",
                                               feeder_,
                                               groupedDigits(std::llround(finding_.otherHertz)),
                                               groupedDigits(std::llround(finding_.sampleRate)))),
                    "Check the dividers of the timer and of the converter, or let the converter "
                    "itself ask for each sample."};

        const std::string effect =
            fmt::format(" So {} has {} for work that takes {}.", culprit_, amount(finding_.budget),
                        groupedDigits(finding_.spent + finding_.entry));
        if (finding_.form == Form::SlowCpu)
            return {fmt::format("{}the processor runs at {}, {}.{}", start,
                                shortRate(finding_.cpuHertz),
                                finding_.variable.empty()
                                    ? "slowed down from " + other + " or more"
                                    : fmt::format("but {} says {}", finding_.variable, other),
                                effect),
                    fmt::format("Check the processor's clock source and divider. At {} it would "
                                "keep up.",
                                other)};
        return {fmt::format("{}the converter runs at {}, {}.{}", start, rate,
                            finding_.variable.empty()
                                ? "which is beyond any audio rate"
                                : fmt::format("but {} says {}", finding_.variable, other),
                            effect),
                "Check the source and the divider of the clock that paces the converter."};
    }

    const Finding& finding_;
    std::string feeder_;
    std::string culprit_;
    bool crashed_;
};

} // namespace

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

} // namespace tonebench
