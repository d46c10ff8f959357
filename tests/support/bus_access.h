#pragma once

#include "sim/kernel/peripheral.h"
#include "sim/kernel/system.h"

#include <algorithm>
#include <stdexcept>

namespace tonebench {

// For tests that play the firmware of a chip without its core.

inline const Region& mappedRegion(System& system, uint32_t address) {
    const Region* region = system.bus().find(address);
    if (region == nullptr)
        throw std::out_of_range("nothing is mapped at " + std::to_string(address));
    return *region;
}

inline uint32_t readBus(System& system, uint32_t address, unsigned size = 4) {
    const Region& region = mappedRegion(system, address);
    return region.memory != nullptr
               ? loadValue(region.hostAddress(address), size, system.bus().byteOrder())
               : region.peripheral->read(address - region.base, size);
}

inline void writeBus(System& system, uint32_t address, uint32_t value, unsigned size = 4) {
    const Region& region = mappedRegion(system, address);
    if (region.memory == nullptr)
        return region.peripheral->write(address - region.base, value, size);
    if (region.memory->watched(address - region.base, size))
        region.memory->tellWatcher(address - region.base, size);
    storeValue(region.hostAddress(address), size, system.bus().byteOrder(), value);
}

inline size_t countWarnings(System& system, std::string_view containing = "") {
    const std::vector<Warning>& all = system.diagnostics().warnings();
    return std::count_if(all.begin(), all.end(), [containing](const Warning& warning) {
        return warning.message.find(containing) != std::string::npos;
    });
}

} // namespace tonebench
