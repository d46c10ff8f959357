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

/// False if the path has a key that reports do not have. An entry that a list lacks, or what a null
/// stands for, may be in the report of another run.
bool reportCanHold(std::string_view json, std::string_view path);

} // namespace tonebench
