#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace tonebench {

struct SourceLine {
    std::string file; ///< With its folder, where the image names one.
    uint32_t line = 0;
    bool operator==(const SourceLine&) const = default;
};

/// A C type with its typedefs and qualifiers taken off. Pointers count as unsigned numbers.
struct DataType {
    enum class Kind : uint8_t { Unknown, Unsigned, Signed, Float, Array, Struct };
    struct Member {
        std::string name; ///< Empty for an anonymous struct or union.
        uint32_t offset = 0;
        std::shared_ptr<const DataType> type;
        /// For a bit field: its place, from the least significant bit of the value at `offset`.
        uint8_t bitPosition = 0;
        uint8_t bitWidth = 0;
    };

    Kind kind = Kind::Unknown;
    uint32_t size = 0;
    std::shared_ptr<const DataType> element{};
    std::vector<Member> members{};
};

/// What DWARF or stabs say about an image.
struct DebugInfo {
    /// The code from `begin` up to `end` comes from one line.
    struct LineRange {
        uint32_t begin = 0;
        uint32_t end = 0;
        uint32_t file = 0; ///< An index into `files`.
        uint32_t line = 0;
    };
    /// A variable with a fixed address.
    struct Global {
        std::string name;
        uint32_t address = 0;
        std::shared_ptr<const DataType> type;
    };

    std::vector<std::string> files;
    std::vector<LineRange> lines; ///< In order of `begin`.
    std::vector<Global> globals;
};

} // namespace tonebench
