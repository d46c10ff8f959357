#pragma once

#include <cstdint>
#include <string_view>

namespace tonebench::psoc4 {

/// What differs between the chips.
struct Model {
    std::string_view name;
    uint32_t siliconId;
    uint32_t flashBytes;
    uint32_t rowBytes; ///< Flash is written a row at a time.
    uint32_t sramBytes;
};

constexpr Model kCy8c4247{"CY8C4247", 0x0e34119e, 128 << 10, 128, 16 << 10};
constexpr Model kCy8c4248{"CY8C4248", 0x1a0111a3, 256 << 10, 256, 32 << 10};

constexpr uint32_t kSupervisoryFlashBase = 0x0ffff000;
constexpr uint32_t kSramBase = 0x20000000;

constexpr unsigned kPorts = 7;
/// P4 to P6 have two pins each.
constexpr unsigned pinsOf(unsigned port) {
    return port < 4 ? 8 : 2;
}
constexpr unsigned kDividers = 12; ///< The last two are fractional.
constexpr unsigned kCounters = 4;
constexpr unsigned kSerialBlocks = 2;
constexpr unsigned kUdbs = 4;

constexpr unsigned kAllPortsIrq = 6; ///< The ports before it have the line of their own number.
constexpr unsigned kWatchdogIrq = 8;
constexpr unsigned kFirstSerialIrq = 9;
constexpr unsigned kFirstCounterIrq = 17;
constexpr unsigned kIrqCount = 32;

} // namespace tonebench::psoc4
