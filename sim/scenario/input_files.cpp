#include "sim/scenario/input_files.h"

#include "sim/runner/companion.h"

#include <set>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

void addImage(std::set<fs::path>& files, const fs::path& image) {
    files.insert(image);
    for (const fs::path& companion : usualCompanionsOf(image))
        files.insert(companion);
}

/// Which keys name files is for the board to say, so every text counts as a name.
void addNames(std::set<std::string>& names, const std::vector<Yaml::Entry>& entries) {
    for (const Yaml::Entry& entry : entries) {
        const Yaml value = entry.value.isMap() ? entry.value["picture"] : entry.value;
        if (value && value.isScalar())
            names.insert(value.text());
    }
}

std::set<std::string> namesIn(const Scenario& scenario) {
    std::set<std::string> names;
    addNames(names, scenario.settings);
    addNames(names, scenario.expect);
    for (const Step& step : scenario.steps) {
        if (step.action == "expect")
            addNames(names, step.value().entries());
        else if (step.action == "midi" && step.value().isScalar())
            names.insert(step.value().text());
    }
    for (const Yaml& module : scenario.verilog.items())
        if (module.isScalar())
            names.insert(module.text().substr(0, module.text().rfind('@')));
    return names;
}

} // namespace

std::vector<fs::path> inputFilesOf(const RunOptions& options, const Scenario* scenario) {
    std::set<fs::path> files;
    if (!options.firmware.empty())
        addImage(files, options.firmware);
    for (const auto& setting : options.settings)
        files.insert(setting.second);
    for (const VerilogModule& module : options.verilog)
        files.insert(module.file);
    if (scenario != nullptr) {
        files.insert(scenario->file);
        if (scenario->firmware)
            addImage(files, scenario->firmwareOf(scenario->firmware.text()));
        for (const std::string& name : namesIn(*scenario))
            files.insert(scenario->pathOf(name));
    }
    return {files.begin(), files.end()};
}

} // namespace tonebench
