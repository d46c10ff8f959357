#include "sim/scenario/suite.h"

#include "sim/formats/spelling.h"
#include "sim/runner/companion.h"
#include "sim/scenario/corpus.h"

#include <set>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

constexpr size_t kMostTrials = 100'000;

struct Source {
    fs::path file;
    bool found = false; ///< In a folder, rather than named.
    std::vector<Scenario> cases{};
    std::string error{};
};

std::vector<fs::path> scenariosIn(const fs::path& folder) {
    std::vector<fs::path> files;
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, error);
    for (; !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
        const std::string extension = entry->path().extension();
        const std::string stem = entry->path().stem();
        std::error_code ignored;
        if (stem.starts_with('.'))
            entry.disable_recursion_pending();
        else if ((sameName(extension, ".yaml") || sameName(extension, ".yml")) &&
                 !isNamedAsCompanion(entry->path()) && !entry->is_directory(ignored))
            files.push_back(entry->path());
    }
    if (error)
        throw InputError("cannot search {} ({}); check its permissions", folder.string(),
                         error.message());
    if (files.empty())
        throw InputError("there is no .yaml file in {}; give a scenario, or a folder of them",
                         folder.string());
    std::sort(files.begin(), files.end());
    return files;
}

fs::path identityOf(const fs::path& file) {
    std::error_code error;
    const fs::path real = fs::weakly_canonical(file, error);
    return error ? file : real;
}

/// Such as a board's design, which may lie among the scenarios.
std::set<fs::path> filesOfSettings(const std::vector<Source>& sources) {
    std::set<fs::path> files;
    for (const Source& source : sources) {
        for (const Scenario& scenario : source.cases) {
            for (const Yaml::Entry& setting : scenario.settings)
                if (setting.value.isScalar())
                    files.insert(identityOf(scenario.pathOf(setting.value.text())));
            for (const Sweep& sweep : scenario.sweeps)
                for (const std::string& value : sweep.values)
                    files.insert(identityOf(value));
        }
    }
    return files;
}

std::vector<Source> readSources(const std::vector<fs::path>& paths) {
    std::vector<Source> sources;
    std::set<fs::path> seen;
    for (const fs::path& path : paths) {
        std::error_code error;
        const bool folder = fs::is_directory(path, error);
        for (const fs::path& file : folder ? scenariosIn(path) : std::vector{path})
            if (seen.insert(identityOf(file)).second)
                sources.push_back({file, folder});
    }
    for (Source& source : sources) {
        try {
            source.cases = readScenarios(source.file);
        } catch (const InputError& error) {
            source.error = error.what();
        }
    }
    const std::set<fs::path> others = filesOfSettings(sources);
    std::erase_if(sources, [&others](const Source& source) {
        return source.found && !source.error.empty() && others.contains(identityOf(source.file));
    });
    return sources;
}

std::vector<Sweep> sweepsFor(const Scenario& scenario, const SuiteRequest& request) {
    std::vector<Sweep> sweeps = request.sweeps;
    for (const Sweep& own : scenario.sweeps) {
        const Settings& fixed = request.options.settings;
        if (own.key == Sweep::kFirmware && !request.options.firmware.empty())
            continue;
        if (std::none_of(sweeps.begin(), sweeps.end(),
                         [&own](const Sweep& sweep) { return sameName(sweep.key, own.key); }) &&
            std::none_of(fixed.begin(), fixed.end(),
                         [&own](const auto& setting) { return sameName(setting.first, own.key); }))
            sweeps.push_back(own);
    }
    return sweeps;
}

std::vector<Trial> sweepOver(const std::vector<Trial>& trials, const Sweep& sweep) {
    std::vector<Trial> swept;
    for (const Trial& trial : trials) {
        for (const std::string& value : sweep.values) {
            Trial& each = swept.emplace_back(trial);
            const bool image = sweep.key == Sweep::kFirmware;
            (image ? each.options.firmware : each.options.settings[sweep.key]) = value;
            each.variant += (each.variant.empty() ? "" : " ") + (image ? "" : sweep.key + "=") +
                            (value.starts_with("./") ? value.substr(2) : value);
        }
    }
    return swept;
}

Outcome settledAs(Outcome::Result result, std::string reason) {
    Outcome outcome;
    outcome.result = result;
    outcome.reason = std::move(reason);
    return outcome;
}

void findImage(Trial& trial, Corpus& corpus) {
    if (!trial.scenario || !trial.scenario->sha256 || !trial.options.firmware.empty())
        return;
    if (const std::optional<fs::path> image = corpus.find(*trial.scenario))
        trial.options.firmware = *image;
    else
        trial.settled = settledAs(Outcome::Result::Skipped, corpus.whyMissing(*trial.scenario));
}

} // namespace

std::string Trial::caseName() const {
    const std::string own = scenario ? scenario->name : "";
    return own + (variant.empty() ? "" : (own.empty() ? "[" : " [") + variant + "]");
}

std::string Trial::name() const {
    const std::string rest = caseName();
    return file.string() + (rest.empty() ? "" : rest.starts_with('[') ? " " : ": ") + rest;
}

std::vector<Trial> planTrials(const SuiteRequest& request) {
    std::vector<Trial> all;
    std::vector<std::string> passedOver;
    for (Source& source : readSources(request.paths)) {
        if (!source.error.empty())
            all.push_back({source.file,
                           nullptr,
                           {},
                           {},
                           settledAs(Outcome::Result::Error, std::move(source.error))});
        const bool exact =
            !request.caseName.empty() && std::any_of(source.cases.begin(), source.cases.end(),
                                                     [&request](const Scenario& scenario) {
                                                         return scenario.name == request.caseName;
                                                     });
        for (Scenario& scenario : source.cases) {
            if (exact ? scenario.name != request.caseName
                      : scenario.name.find(request.caseName) == std::string::npos) {
                if (!scenario.name.empty())
                    passedOver.push_back(scenario.name);
                continue;
            }
            const auto shared = std::make_shared<const Scenario>(std::move(scenario));
            std::vector<Trial> trials{{source.file, shared, request.options, {}, std::nullopt}};
            for (const Sweep& sweep : sweepsFor(*shared, request)) {
                if (all.size() + trials.size() * sweep.values.size() > kMostTrials)
                    throw InputError("{} makes over {} runs; sweep over fewer values",
                                     source.file.string(), kMostTrials);
                trials = sweepOver(trials, sweep);
            }
            all.insert(all.end(), trials.begin(), trials.end());
        }
    }
    if (all.empty())
        throw InputError("no case has {} in its name; {}", quotedText(request.caseName),
                         suggestName(request.caseName, passedOver));

    std::vector<Trial> own;
    Corpus corpus;
    for (size_t index = request.shard; index < all.size(); index += request.shards)
        findImage(own.emplace_back(std::move(all[index])), corpus);
    return own;
}

} // namespace tonebench
