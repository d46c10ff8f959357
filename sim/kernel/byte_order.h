#pragma once

#include <cstdint>

namespace tonebench {

enum class ByteOrder : uint8_t { Little, Big };

/// Reads an unsigned value of one to four bytes.
constexpr uint32_t loadValue(const uint8_t* bytes, unsigned size, ByteOrder order) {
    uint32_t value = 0;
    for (unsigned i = 0; i < size; ++i)
        value = value << 8 | bytes[order == ByteOrder::Big ? i : size - 1 - i];
    return value;
}

constexpr void storeValue(uint8_t* bytes, unsigned size, ByteOrder order, uint32_t value) {
    for (unsigned i = 0; i < size; ++i, value >>= 8)
        bytes[order == ByteOrder::Big ? size - 1 - i : i] = static_cast<uint8_t>(value);
}

} // namespace tonebench
