#pragma once

#include <algorithm>
#include <cstdint>

namespace tonebench {

/// The tables of a damaged ELF file may point at the same bytes again and again, so that a small
/// file describes gigabytes. A reader pays here for the bytes that it makes or looks through.
class ReadingBudget {
public:
    struct Spent {};

    /// What one entry of a table costs, apart from its text.
    static constexpr uint64_t kEntry = 32;

    explicit ReadingBudget(uint64_t fileBytes)
        : left_(std::min(kLeast + kPerByte * fileBytes, kMost)) {}
    static ReadingBudget largest() { return ReadingBudget(kMost); }

    /// Throws Spent.
    void spend(uint64_t bytes) {
        if (bytes > left_)
            throw Spent{};
        left_ -= bytes;
    }

private:
    static constexpr uint64_t kLeast = uint64_t{16} << 20;
    static constexpr uint64_t kPerByte = 64;
    static constexpr uint64_t kMost = uint64_t{2} << 30;

    uint64_t left_;
};

} // namespace tonebench
