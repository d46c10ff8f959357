// The core's way to memory: segments, alignment, and what each access costs.

#include "sim/cpu/avr32/core/core.h"
#include "sim/cpu/avr32/core/segments.h"

namespace tonebench::avr32 {
namespace {

bool goesThroughCache(const Region& region, uint32_t address) {
    return isCached(address) && region.memory != nullptr;
}

} // namespace

/// Raises the exception and returns null if the access cannot be made.
const Region* Core::reach(uint32_t address, engine::Access access, Direction direction) {
    const uint32_t size = engine::sizeOf(access);
    const bool misaligned = (address & (size - 1)) != 0 && (access & kMayBeUnaligned) == 0;
    if (misaligned || (isPrivileged(address) && mode() == Mode::Application)) {
        raise(direction == Direction::Read ? Exception::ReadAddress : Exception::WriteAddress,
              address);
        return nullptr;
    }
    const uint32_t physical = physicalAddress(address);
    const Region* region = system().bus().find(physical);
    if (region == nullptr || !region->contains(physical + size - 1)) {
        raise(Exception::DataBusError, address);
        return nullptr;
    }
    return region;
}

uint32_t Core::load(uint32_t address, engine::Access access) {
    const Region* region = reach(address, access, Direction::Read);
    if (region == nullptr)
        return 0;
    const uint32_t size = engine::sizeOf(access);
    const uint32_t skew = address & (size - 1);
    if (skew == 0)
        return loadAligned(*region, address, size);

    stall(timing::kUnalignedWord);
    const uint32_t first = loadAligned(*region, address - skew, 4);
    return first << 8 * skew | loadAligned(*region, address - skew + 4, 4) >> (32 - 8 * skew);
}

void Core::store(uint32_t address, engine::Access access, uint32_t value) {
    const Region* region = reach(address, access, Direction::Write);
    if (region == nullptr)
        return;
    const uint32_t size = engine::sizeOf(access);
    if ((address & (size - 1)) == 0) {
        storeAligned(*region, address, size, value);
        return;
    }

    stall(timing::kUnalignedWord);
    const uint32_t piece = address % 2 == 0 ? 2 : 1;
    for (uint32_t done = 0; done < size; done += piece)
        storeAligned(*region, address + done, piece, value >> 8 * (size - done - piece));
}

uint32_t Core::loadAligned(const Region& region, uint32_t address, uint32_t size) {
    const uint32_t physical = physicalAddress(address);
    if (goesThroughCache(region, address)) {
        stall(memoryTiming_.read(region, physical, cycles()));
        mapNewestLine(region, address);
    } else {
        stall(memoryTiming_.uncached(region, size, Direction::Read, cycles()));
    }
    return readRegion(region, physical, size);
}

void Core::storeAligned(const Region& region, uint32_t address, uint32_t size, uint32_t value) {
    const uint32_t physical = physicalAddress(address);
    if (goesThroughCache(region, address)) {
        stall(memoryTiming_.write(physical, cycles()));
        mapNewestLine(region, address);
    } else {
        stall(memoryTiming_.uncached(region, size, Direction::Write, cycles()));
    }
    writeRegion(region, physical, size, value);
}

/// Reading a set's newest line changes nothing, and neither does writing it once it is dirty.
void Core::mapNewestLine(const Region& region, uint32_t address) {
    const uint32_t physical = physicalAddress(address);
    const uint32_t tag = state_.memory.data.newest(physical);
    if ((tag & ~Cache::kDirty) == Cache::cleanTag(physical))
        mapFast(address, region, physical, (tag & Cache::kDirty) != 0);
}

void Core::fetch(uint32_t address) {
    const uint32_t physical = physicalAddress(address);
    const Region& region = *system().bus().find(physical);
    stall(isCached(address)
              ? memoryTiming_.fetch(region, physical, cycles())
              : memoryTiming_.uncached(region, timing::kUncachedFetch, Direction::Read, cycles()));
}

void Core::prefetch(uint32_t address) {
    const uint32_t physical = physicalAddress(address);
    const Region* region = system().bus().find(physical);
    if (region == nullptr || !goesThroughCache(*region, address))
        return;
    memoryTiming_.prefetch(*region, physical, cycles());
    fastMap().drop(address);
}

void Core::maintainCache(uint32_t operand, uint32_t operation) {
    stall(memoryTiming_.maintain(operation, operand, cycles()));
    fastMap().clear();
}

void Core::synchronize() {
    stall(memoryTiming_.synchronize(cycles()));
}

} // namespace tonebench::avr32
