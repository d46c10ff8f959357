#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tonebench {

struct ReportValue {
    /// Such as "interrupts.ABDAC.run_cycles.max". An entry of a list goes by its name if it has one
    /// of its own, and else by its index.
    std::string path;
    std::string text;
    std::optional<double> number;
};
using ReportValues = std::vector<ReportValue>;

/// Every number, text, truth value and null in a JSON report, in its order. `name` is for messages.
/// Throws InputError.
ReportValues flattenReport(std::string_view json, const std::string& name);

} // namespace tonebench
