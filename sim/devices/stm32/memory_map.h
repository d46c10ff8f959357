#pragma once

#include <cstdint>

namespace tonebench::stm32 {

constexpr uint32_t kFlashBase = 0x08000000;
constexpr uint32_t kFlashBytes = 256 * 1024;
constexpr uint32_t kSramBase = 0x20000000;
constexpr uint32_t kSramBytes = 64 * 1024;
/// SRAM2, which is the top of the SRAM, also appears on the code bus.
constexpr uint32_t kSram2Alias = 0x10000000;
constexpr uint32_t kSram2Bytes = 16 * 1024;
constexpr uint32_t kSram2Base = kSramBase + kSramBytes - kSram2Bytes;

/// The address on the bus for one that may lie in an alias, with flash at address 0.
constexpr uint32_t busAddress(uint32_t address) {
    if (address < kFlashBytes)
        return address + kFlashBase;
    return address - kSram2Alias < kSram2Bytes ? address - kSram2Alias + kSram2Base : address;
}

} // namespace tonebench::stm32
