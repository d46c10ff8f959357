#pragma once

#include "sim/analysis/trace_view.h"

#include <functional>

namespace tonebench {

class Analysis;

/// Hands over the trace for a moment, on whichever thread owns it.
using AnalysisAccess = std::function<void(const std::function<void(const Analysis&)>&)>;

/// Streams a range of the trace to a file: a row for each deadline where the history is whole, and
/// for each summary before that. `controls` names the controls. Throws InputError.
void writeCsv(const std::string& path, Time from, Time to, std::span<const std::string> controls,
              const AnalysisAccess& access);

/// Text as a cell that a spreadsheet neither splits nor takes for a formula.
std::string csvCell(std::string_view text);

} // namespace tonebench
