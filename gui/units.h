#pragma once

#include "sim/kernel/time.h"

#include <QString>

#include <vector>

namespace tonebench::gui {

/// Such as "12.8 µs": three figures, in the unit that suits them.
QString durationText(double seconds);
/// A moment in seconds, with enough decimals to tell apart two that are `resolution` apart.
QString momentText(Time time, Time resolution);
/// Such as "46.9 kHz".
QString frequencyText(double hertz);
/// A number as short as six figures allow, and whole numbers in full.
QString numberText(double value);
/// Such as "12.5%", and "<0.1%" for what is small but not nothing.
QString shareText(double share);
/// Such as "1 underrun" or "12,000 underruns".
QString countText(uint64_t count, const QString& one, const QString& many);

/// The smallest of 1, 2, 5, 10, 20, ... and 0.5, 0.2, ... that is no less than `least`.
double roundStep(double least);
/// Round values from `low` to `high`, at most `most` steps apart from first to last.
std::vector<double> roundTicks(double low, double high, double most);

} // namespace tonebench::gui
