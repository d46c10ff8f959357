#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>

namespace tonebench::gui {

/// Notices that a file has been written anew. It follows the name and not the file, so a rename
/// over it counts, as does deleting and making it again.
class FileWatch {
public:
    using Clock = std::chrono::steady_clock;
    /// A build may write its image in several goes, such as linking and then stripping.
    static constexpr std::chrono::milliseconds kQuiet{300};

    /// Takes the file as it is now for known.
    void watch(std::filesystem::path path);
    /// True once for each change, when the file has been still for kQuiet and no program has it
    /// open for writing.
    bool poll(Clock::time_point now = Clock::now());

private:
    using Stamp = std::optional<std::array<int64_t, 5>>;
    Stamp stamp() const;

    std::filesystem::path path_;
    Stamp known_;
    Stamp latest_;
    Clock::time_point changedAt_;
};

} // namespace tonebench::gui
