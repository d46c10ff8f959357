#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tonebench {

/// A new, empty folder that is removed with all that it holds.
class ScratchFolder {
public:
    ScratchFolder();
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    const std::filesystem::path& path() const { return path_; }
    std::string pathOf(std::string_view name) const { return path_ / name; }
    /// Makes a file and returns its path.
    std::string write(std::string_view name, std::string_view bytes) const;
    /// A file's bytes. Throws InputError.
    std::string read(std::string_view name) const;
    /// Runs shell text in the folder. Returns its exit status, or -1 if a signal ended it.
    int run(std::string_view commands) const;

private:
    std::filesystem::path path_;
};

} // namespace tonebench
