#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tonebench {

/// How one value differs between two reports.
struct Change {
    enum class Kind : uint8_t { Worse, Better, Other };

    Kind kind = Kind::Other;
    std::string path; ///< Such as "audio.underruns".
    std::string before;
    std::string after;
    std::string by; ///< Such as "+12.5%". Empty where that means nothing.
};

struct Comparison {
    std::vector<Change> changes;      ///< The worse ones first.
    std::vector<std::string> caveats; ///< Where the two runs are not alike.
};

/// Reads two JSON reports. Cycles, load and stacks may move by the share `tolerance` without
/// counting as worse or better. Throws InputError.
Comparison compareReports(const std::string& beforePath, const std::string& afterPath,
                          double tolerance);

} // namespace tonebench
