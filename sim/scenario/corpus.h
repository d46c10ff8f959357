#pragma once

#include "sim/scenario/scenario.h"

namespace tonebench {

/// Finds images by their SHA-256 digests, in folders of firmware that cannot be shared.
class Corpus {
public:
    static constexpr const char* kVariable = "TONEBENCH_CORPUS";

    /// Takes the folders from the environment, where colons part them.
    Corpus();

    /// The image of a scenario that gives a digest: the file that it names, or else one in the
    /// folders or below. Throws InputError for a folder that is not there.
    std::optional<std::filesystem::path> find(const Scenario& scenario);
    /// Why find() gave nothing.
    std::string whyMissing(const Scenario& scenario) const;

private:
    const std::vector<std::filesystem::path>& files();
    bool matches(const std::filesystem::path& file, const std::string& digest);

    std::string folders_;
    std::optional<std::vector<std::filesystem::path>> files_;
    std::map<std::filesystem::path, std::string> digests_;
};

} // namespace tonebench
