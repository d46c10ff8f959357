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

Verdict verdictOf(const Status& status);

/// Such as "3 underruns" or "1 starved sample".
QString lossText(Loss loss, uint64_t count);

} // namespace tonebench::gui
