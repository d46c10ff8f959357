#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tonebench::rtl {

/// A temporary folder in which tools are run. It is removed with all that it holds.
class Workshop {
public:
    struct Outcome {
        bool succeeded = false;
        std::string output; ///< Standard output and standard error.
    };

    /// Throws InputError, as the other members do.
    explicit Workshop(const std::filesystem::path& parent);
    ~Workshop();
    Workshop(const Workshop&) = delete;
    Workshop& operator=(const Workshop&) = delete;

    const std::filesystem::path& path() const { return path_; }
    void write(const std::filesystem::path& name, std::string_view text) const;
    /// Runs a program from the PATH, without a shell. It is named as its Debian package is.
    Outcome run(std::vector<std::string> words) const;

private:
    std::filesystem::path path_;
};

} // namespace tonebench::rtl
