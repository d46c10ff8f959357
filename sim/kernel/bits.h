#pragma once

#include <cstdint>

namespace tonebench {

constexpr uint32_t lowMask(unsigned width) {
    return width >= 32 ? ~0U : (1U << width) - 1;
}

constexpr bool bitIsSet(uint32_t value, unsigned position) {
    return (value >> position & 1) != 0;
}

constexpr uint32_t bitField(uint32_t value, unsigned position, unsigned width) {
    return value >> position & lowMask(width);
}

constexpr int32_t signExtend(uint32_t value, unsigned width) {
    return static_cast<int32_t>(value << (32 - width)) >> (32 - width);
}

} // namespace tonebench
