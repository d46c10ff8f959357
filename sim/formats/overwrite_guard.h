#pragma once

#include <filesystem>
#include <span>
#include <vector>

namespace tonebench {

/// Throws InputError if writing one of the outputs would overwrite one of the inputs.
void protectInputs(std::span<const std::filesystem::path> inputs,
                   std::span<const std::filesystem::path> outputs);

/// Throws InputError if two lead to the same file. Empty ones and devices are passed over.
void checkDistinctFiles(std::span<const std::filesystem::path> paths);

/// While a guard lives, no OutputFile replaces a file that readFile() has read, or that another
/// OutputFile is writing. So an input is safe however it was found: named, included or lying beside
/// another. A command holds one from start to end.
///
/// Guards nest, and cover all threads. Without one, the static members do nothing.
class OverwriteGuard {
public:
    OverwriteGuard();
    ~OverwriteGuard();
    OverwriteGuard(const OverwriteGuard&) = delete;
    OverwriteGuard& operator=(const OverwriteGuard&) = delete;

    /// For a file that is read by other means, or by another process.
    static void noteInput(const std::filesystem::path& path);
    /// For a file that was only tried, and refused.
    static void forgetInput(const std::filesystem::path& path);
    /// Sorted.
    static std::vector<std::filesystem::path> inputs();

    /// Throws InputError if it is an input.
    static void checkOutput(const std::filesystem::path& path);
    /// The same for every open OutputFile. One that has turned out to be an input since it was
    /// opened would refuse to commit; this tells of it before the work is done.
    static void checkOpenOutputs();

private:
    friend class OutputFile;

    /// Throws InputError if the path is an input, or is being written.
    static void reserve(const void* writer, const std::filesystem::path& path);
    static void release(const void* writer);
};

} // namespace tonebench
