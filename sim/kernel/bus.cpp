#include "sim/kernel/bus.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace tonebench {

Memory::Memory(SavedState& savedState, std::string name, uint32_t size, Kind kind)
    : name_(std::move(name)), kind_(kind), block_(size) {
    constexpr uint32_t kLargestSavedWhole = 64 << 10;
    if (kind == Kind::Flash)
        std::fill_n(bytes().data(), size, 0xff);
    if (size <= kLargestSavedWhole)
        savedState.add(name_, bytes());
    else
        savedState.addPages(name_, bytes());
}

void Bus::map(uint32_t base, Memory& memory, const WaitStates& waitStates) {
    add({base, static_cast<uint32_t>(memory.bytes().size()), &waitStates, &memory, nullptr});
}

void Bus::map(uint32_t base, uint32_t size, Peripheral& peripheral, const WaitStates& waitStates) {
    add({base, size, &waitStates, nullptr, &peripheral});
}

void Bus::add(const Region& region) {
    for (const Region& other : regions_)
        if (other.contains(region.base) || region.contains(other.base))
            throw std::logic_error(fmt::format("two regions overlap at {:#010x}", region.base));
    regions_.push_back(region);
    recent_.fill(nullptr);
}

const Region* Bus::search(uint32_t address) const {
    for (const Region& region : regions_)
        if (region.contains(address))
            return &region;
    return nullptr;
}

std::span<uint8_t> Bus::memoryAt(uint32_t address, uint32_t size) const {
    const Region* region = find(address);
    if (region == nullptr || region->memory == nullptr ||
        size > region->size - (address - region->base))
        return {};
    return {region->hostAddress(address), size};
}

} // namespace tonebench
