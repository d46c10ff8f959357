#pragma once

#include "sim/formats/yaml.h"
#include "sim/runner/run_options.h"

namespace tonebench {

/// An input or an expectation, at its time. A step with `repeat` makes several.
struct Step {
    Yaml source;
    std::string action; ///< The key that says what it does, such as "press".
    std::string since;  ///< The mark that `at` counts from. Empty for power-on.
    Time at = 0;
    Time length = 0;    ///< Its `for` or `within`, if it has one.
    Time latestEnd = 0; ///< From power-on, however late its mark comes.

    Yaml value() const { return source[action]; }
};

/// The values that one setting, or the firmware, takes in turn.
struct Sweep {
    static constexpr std::string_view kFirmware = "firmware";

    std::string key;
    std::vector<std::string> values;
    Yaml source{}; ///< Of the key, if a file gave it.
};

/// One case of a scenario file, checked as far as that is possible without its board.
struct Scenario {
    std::filesystem::path file;
    std::string name; ///< Of the case. Empty in a file that has no cases.
    size_t line = 1;

    /// The values of the keys that a case replaces. Any may be missing.
    Yaml firmware;
    Yaml sha256;
    Yaml board;
    Yaml starved;
    Yaml probes;
    Yaml rtl;
    Yaml verilog;
    Yaml font;
    Time duration = kNever;

    std::vector<Yaml::Entry> settings;
    std::vector<Step> steps;
    std::vector<Yaml::Entry> expect;
    std::vector<Sweep> sweeps;

    /// A path that the file gives, as seen from here.
    std::filesystem::path pathOf(const std::string& given) const;
    /// The same, unless it is a bundled name.
    std::string firmwareOf(const std::string& given) const;
    /// The same for a setting's value, if there is such a file.
    std::string settingOf(const std::string& value) const;
};

/// The cases of a file, of which there is at least one. Throws InputError.
std::vector<Scenario> readScenarios(const std::filesystem::path& file);
/// Appends the steps of a list. They may count from the marks of those before. Throws InputError.
void readSteps(const Yaml& list, std::vector<Step>& steps);

} // namespace tonebench
