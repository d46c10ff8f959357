#include "gui/verdict.h"

#include "gui/units.h"

#include <QStringList>

namespace tonebench::gui {
namespace {

using Level = Verdict::Level;

struct Failure {
    Loss loss;
    const char* headline;
    const char* cause;
};

constexpr std::array kFailures{
    Failure{Loss::Underrun, "samples come too late",
            "The converter needed a sample before the firmware had written one."},
    Failure{Loss::Starved, "its buffer runs empty",
            "The handler was on time, but had nothing ready to play."},
    Failure{Loss::Dropped, "samples are thrown away", "The firmware wrote to a full FIFO."},
};

const Failure* firstFailure(const PerLoss<uint64_t>& counts) {
    for (const Failure& failure : kFailures) {
        if (counts[failure.loss] > 0)
            return &failure;
    }
    return nullptr;
}

QString listFailures(const PerLoss<uint64_t>& counts) {
    QStringList parts;
    for (const Failure& failure : kFailures) {
        if (counts[failure.loss] > 0)
            parts.append(lossText(failure.loss, counts[failure.loss]));
    }
    return parts.join(" and ");
}

Verdict verdictOnSound(const Status& status, const QString& cause) {
    const AudioTotals& audio = status.audio;
    const Failure* ever = firstFailure(audio.losses);
    const auto because = [&cause](const Failure& failure) {
        return cause.isEmpty() ? QString(failure.cause) : cause;
    };
    if (ever != nullptr && status.stop) {
        return {Level::Bad,
                QString(ever->loss == Loss::Dropped ? "Ran ahead: " : "Did not keep up: ") +
                    ever->headline,
                listFailures(audio.losses) + " in all. " + because(*ever)};
    }
    if (const Failure* lately = firstFailure(status.recentLosses)) {
        return {Level::Bad,
                QString(lately->loss == Loss::Dropped ? "Running ahead: " : "Not keeping up: ") +
                    lately->headline,
                listFailures(status.recentLosses) + " in the last second. " + because(*lately)};
    }
    if (ever != nullptr) {
        return {Level::Caution, "Samples were lost earlier",
                listFailures(audio.losses) + " in all, but none in the last second."};
    }
    if (audio.samples == 0)
        return {Level::Neutral, status.stop ? "No sound" : "No sound yet",
                "The firmware has not fed the converter."};

    if (const uint64_t clipped = audio.clipping.all(); clipped > 0) {
        return {Level::Caution,
                status.stop ? "In time, but the sound clipped"
                            : "In time, but the sound has clipped",
                QString("%1 did not fit the converter's range, the first at %2.%3")
                    .arg(countText(clipped, "sample", "samples"),
                         momentText(audio.clipping.first, kMillisecond),
                         audio.clipping.wrapped > 0 ? " Some overflowed to the other limit." : "")};
    }

    QString detail = countText(audio.samples, "sample", "samples") + ", none late.";
    if (audio.minSlackCycles) {
        detail += " The closest had " +
                  countText(std::max<int64_t>(*audio.minSlackCycles, 0), "cycle", "cycles") +
                  " to spare.";
    }
    return {Level::Good, status.stop ? "The firmware kept up" : "The firmware keeps up", detail};
}

} // namespace

Verdict verdictOf(const Status& status, const QString& cause, bool withVerilog,
                  const QString& faintness) {
    if (status.stop && status.stop->reason == Stop::Reason::Fault)
        return {Level::Bad, "Stopped by a fault", QString::fromStdString(status.stop->summary)};

    Verdict verdict = verdictOnSound(status, cause);
    if (withVerilog && verdict.level == Level::Neutral)
        verdict = {
            Level::Neutral, "No deadline to meet",
            "The firmware has not fed the converter. Any sound is the Verilog peripheral's."};
    if (verdict.level == Level::Good && !faintness.isEmpty())
        verdict = {Level::Caution, "In time, but the sound is too faint", faintness};
    if (status.stop && status.stop->reason == Stop::Reason::Exit) {
        verdict.detail = verdict.headline + ". " + verdict.detail;
        verdict.headline = QString("The firmware exited with code %1").arg(status.stop->code);
        if (status.stop->code != 0)
            verdict.level = Level::Bad;
    }
    if (status.recentLosses[Loss::HostDropout] > 0 && verdict.level != Level::Bad)
        verdict.detail =
            "This computer fell behind and left a gap in the sound. The firmware is not at fault.";
    return verdict;
}

QString lossText(Loss loss, uint64_t count) {
    QString noun = QString::fromUtf8(nameOf(loss).data(), qsizetype(nameOf(loss).size()));
    if (loss == Loss::Starved || loss == Loss::Dropped)
        noun += " sample";
    return countText(count, noun, noun + "s");
}

QString lossMomentText(const LossEvent& loss) {
    return lossText(loss.kind, 1).section(' ', 1) + " at " + momentText(loss.time, kMicrosecond);
}

} // namespace tonebench::gui
