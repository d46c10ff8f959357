#pragma once

#include "sim/scenario/scenario.h"
#include "sim/scenario/verdict.h"

namespace tonebench {

/// One run that `tonebench test` makes: a case, with one value from each sweep.
struct Trial {
    std::filesystem::path file;
    std::shared_ptr<const Scenario> scenario; ///< Null if the file cannot be read.
    RunOptions options;                       ///< What overrides the scenario.
    std::string variant;                      ///< The values, such as "a.elf bounce=on".
    std::optional<Outcome> settled;           ///< An error or a skip that needs no run.

    /// The case and the variant. Empty if there is neither.
    std::string caseName() const;
    /// With the file.
    std::string name() const;
};

struct SuiteRequest {
    std::vector<std::filesystem::path> paths; ///< Scenarios, and folders to search for them.
    RunOptions options;
    std::vector<Sweep> sweeps; ///< Each replaces a file's sweep of the same key.
    std::string caseName; ///< Only the case of this name, or else those whose names contain it.
    size_t shard = 0;     ///< Counted from 0.
    size_t shards = 1;
};

/// The shard's trials, in an order that is the same on every machine. A bad file becomes a trial
/// with an error. Throws InputError if there is nothing to run in any shard.
std::vector<Trial> planTrials(const SuiteRequest& request);

} // namespace tonebench
