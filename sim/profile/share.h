#pragma once

#include <cstdint>

namespace tonebench {

/// 0 where the whole is nothing.
inline double shareOf(uint64_t part, uint64_t whole) {
    return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

} // namespace tonebench
