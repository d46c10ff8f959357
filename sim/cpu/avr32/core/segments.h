#pragma once

#include <cstdint>

namespace tonebench::avr32 {

constexpr uint32_t kP1 = 0x80000000;
constexpr uint32_t kP2 = 0xA0000000;
constexpr uint32_t kP3 = 0xC0000000;
constexpr uint32_t kP4 = 0xE0000000;

/// With paging off, P1 to P3 are three views of the lowest 512 MB.
constexpr uint32_t physicalAddress(uint32_t address) {
    return address >= kP1 && address < kP4 ? address & 0x1fffffff : address;
}

constexpr bool isCached(uint32_t address) {
    return address < kP2 || (address >= kP3 && address < kP4);
}

constexpr bool isPrivileged(uint32_t address) {
    return address >= kP1;
}

} // namespace tonebench::avr32
