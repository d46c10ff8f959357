#pragma once

#include "sim/runner/status.h"

#include <QString>

namespace tonebench::gui {

/// Whether the firmware keeps up, in words that need no manual.
struct Verdict {
    enum class Level : uint8_t { Neutral, Good, Caution, Bad };
    Level level = Level::Neutral;
    QString headline;
    QString detail;
    bool operator==(const Verdict&) const = default;
};

/// `cause` is the diagnosis of the commonest loss, if there is one yet. `withVerilog` says that a
/// user's peripheral is plugged in, which may make the sound by itself. `faintness` says so if the
/// sound is too faint to hear.
Verdict verdictOf(const Status& status, const QString& cause = {}, bool withVerilog = false,
                  const QString& faintness = {});

/// Such as "3 underruns" or "1 starved sample".
QString lossText(Loss loss, uint64_t count);
/// Such as "underrun at 1.234 567 s".
QString lossMomentText(const LossEvent& loss);

} // namespace tonebench::gui
