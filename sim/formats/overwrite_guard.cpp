#include "sim/formats/overwrite_guard.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

struct FileLedger {
    std::mutex mutex;
    size_t guards = 0;
    /// By name, since a file that is rebuilt is still the input.
    std::set<fs::path> inputs;
    std::map<const void*, fs::path> outputs;
};

FileLedger& fileLedger() {
    static FileLedger ledger;
    return ledger;
}

std::vector<fs::path> openOutputs() {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    std::vector<fs::path> paths;
    paths.reserve(ledger.outputs.size());
    for (const auto& output : ledger.outputs)
        paths.push_back(output.second);
    return paths;
}

} // namespace

void protectInputs(std::span<const fs::path> inputs, std::span<const fs::path> outputs) {
    std::error_code error;
    for (const fs::path& output : outputs) {
        if (!fs::is_regular_file(output, error))
            continue;
        for (const fs::path& input : inputs)
            if (fs::equivalent(input, output, error))
                throw InputError("{} is an input, and would be overwritten; give the output "
                                 "another name",
                                 output.string());
    }
}

void checkDistinctFiles(std::span<const fs::path> paths) {
    std::vector<fs::path> seen;
    for (const fs::path& path : paths) {
        std::error_code error;
        if (path.empty() || fs::is_character_file(path, error))
            continue;
        const fs::path real = fs::weakly_canonical(fs::absolute(path, error), error);
        if (!error && std::find(seen.begin(), seen.end(), real) != seen.end())
            throw InputError("{} is named twice, and would be overwritten; give each output a file "
                             "of its own",
                             path.string());
        seen.push_back(real);
    }
}

OverwriteGuard::OverwriteGuard() {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    ++ledger.guards;
}

OverwriteGuard::~OverwriteGuard() {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    if (--ledger.guards == 0) {
        ledger.inputs.clear();
        ledger.outputs.clear();
    }
}

void OverwriteGuard::noteInput(const fs::path& path) {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    if (ledger.guards != 0)
        ledger.inputs.insert(path);
}

void OverwriteGuard::forgetInput(const fs::path& path) {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    ledger.inputs.erase(path);
}

std::vector<fs::path> OverwriteGuard::inputs() {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    return {ledger.inputs.begin(), ledger.inputs.end()};
}

void OverwriteGuard::checkOutput(const fs::path& path) {
    protectInputs(inputs(), {&path, 1});
}

void OverwriteGuard::checkOpenOutputs() {
    protectInputs(inputs(), openOutputs());
}

void OverwriteGuard::reserve(const void* writer, const fs::path& path) {
    checkOutput(path);
    std::vector<fs::path> paths = openOutputs();
    paths.push_back(path);
    checkDistinctFiles(paths);

    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    if (ledger.guards != 0)
        ledger.outputs[writer] = path;
}

void OverwriteGuard::release(const void* writer) {
    FileLedger& ledger = fileLedger();
    const std::lock_guard lock(ledger.mutex);
    ledger.outputs.erase(writer);
}

} // namespace tonebench
