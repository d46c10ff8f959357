#pragma once

#include "sim/kernel/byte_order.h"

#include <bit>
#include <cstring>

/// loadValue() and storeValue() for the hot paths, which move one, two or four bytes.
namespace tonebench::engine {

constexpr uint32_t swapUnlessNative(uint32_t word, ByteOrder order) {
    const bool isNative = (order == ByteOrder::Big) == (std::endian::native == std::endian::big);
    return isNative ? word : __builtin_bswap32(word);
}

inline uint32_t loadUnit(const uint8_t* bytes, unsigned size, ByteOrder order) {
    uint32_t word = 0;
    if (size != sizeof word)
        return size == 1 ? *bytes : loadValue(bytes, 2, order);
    std::memcpy(&word, bytes, sizeof word);
    return swapUnlessNative(word, order);
}

inline void storeUnit(uint8_t* bytes, unsigned size, ByteOrder order, uint32_t value) {
    if (size != sizeof value)
        return size == 1 ? storeValue(bytes, 1, order, value) : storeValue(bytes, 2, order, value);
    const uint32_t word = swapUnlessNative(value, order);
    std::memcpy(bytes, &word, sizeof word);
}

} // namespace tonebench::engine
