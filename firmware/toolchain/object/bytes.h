#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

namespace tonebench::toolchain {

using Bytes = std::vector<uint8_t>;

constexpr uint64_t alignUp(uint64_t value, uint64_t boundary) {
    return (value + boundary - 1) / boundary * boundary;
}

/// Appends up to eight bytes, the most significant first.
inline void appendValue(Bytes& bytes, unsigned size, uint64_t value) {
    while (size-- > 0)
        bytes.push_back(static_cast<uint8_t>(value >> 8 * size));
}

inline void appendBytes(Bytes& bytes, const Bytes& more) {
    bytes.insert(bytes.end(), more.begin(), more.end());
}

inline void appendRepeated(Bytes& bytes, const Bytes& pattern, size_t count) {
    const size_t size = pattern.size() * count;
    bytes.resize(bytes.size() + size);
    const auto run = bytes.end() - size;
    std::copy_n(pattern.begin(), std::min(pattern.size(), size), run);
    for (size_t done = pattern.size(); done < size; done *= 2)
        std::copy_n(run, std::min(done, size - done), run + done);
}

/// Appends the text and a zero.
inline void appendString(Bytes& bytes, std::string_view text) {
    bytes.insert(bytes.end(), text.begin(), text.end());
    bytes.push_back(0);
}

/// Appends DWARF's variable-length form of a number, padded to `minSize` bytes.
inline void appendLeb128(Bytes& bytes, int64_t value, bool isSigned, size_t minSize = 0) {
    for (size_t size = 1;; ++size) {
        const auto low = static_cast<uint8_t>(value & 0x7f);
        value = isSigned ? value >> 7 : static_cast<int64_t>(static_cast<uint64_t>(value) >> 7);
        const bool last = value == (isSigned && low >= 0x40 ? -1 : 0) && size >= minSize;
        bytes.push_back(last ? low : low | 0x80);
        if (last)
            return;
    }
}

inline std::string_view asText(const Bytes& bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

} // namespace tonebench::toolchain
