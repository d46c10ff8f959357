// The core's way to memory: translation, alignment, and what each access costs.

#include "sim/cpu/avr32/core/core.h"

namespace tonebench::avr32 {

Core::Target Core::locate(uint32_t address, Use use, Mode from) const {
    Target target{state_.mmu.translate(address, use, from != Mode::Application), address};
    target.region = system().bus().find(target.physical);
    const bool isMemory = target.region != nullptr && target.region->memory != nullptr;
    target.cached = target.cached && isMemory;
    if (!target.refusal && (use == Use::Execute ? !isMemory : target.region == nullptr))
        target.refusal =
            use == Use::Execute ? Exception::InstructionBusError : Exception::DataBusError;
    return target;
}

/// Raises the exception, and returns false, if the access cannot be made.
bool Core::admit(const Target& target, engine::Access access, Use use) {
    const bool misaligned =
        (target.address & (engine::sizeOf(access) - 1)) != 0 && (access & kMayBeUnaligned) == 0;
    if (!misaligned && !target.refusal)
        return true;
    raise(misaligned ? Mmu::addressError(use) : *target.refusal, target.address);
    return false;
}

/// The usual access: aligned, privileged and not paged. Any other gets no region.
[[gnu::always_inline]] inline Core::Target Core::locatePlainly(uint32_t address,
                                                               uint32_t size) const {
    if ((address & (size - 1)) != 0 || state_.mmu.paging() || mode() == Mode::Application)
        return {};
    Target target{Mmu::bySegment(address), address};
    target.region = system().bus().find(target.physical);
    target.cached = target.cached && target.region != nullptr && target.region->memory != nullptr;
    return target;
}

uint32_t Core::load(uint32_t address, engine::Access access) {
    const Target target = locatePlainly(address, engine::sizeOf(access));
    return target.region != nullptr ? loadAligned(target, engine::sizeOf(access))
                                    : loadAnywhere(address, access);
}

void Core::store(uint32_t address, engine::Access access, uint32_t value) {
    const Target target = locatePlainly(address, engine::sizeOf(access));
    if (target.region != nullptr)
        storeAligned(target, engine::sizeOf(access), value);
    else
        storeAnywhere(address, access, value);
}

uint32_t Core::loadAnywhere(uint32_t address, engine::Access access) {
    const Target target = locate(address, Use::Read, mode());
    if (!admit(target, access, Use::Read))
        return 0;
    const uint32_t size = engine::sizeOf(access);
    const uint32_t skew = address & (size - 1);
    if (skew == 0)
        return loadAligned(target, size);

    const Target second = locate(address - skew + 4, Use::Read, mode());
    if (!admit(second, access, Use::Read))
        return 0;
    stall(timing::kUnalignedWord);
    const uint32_t first = loadAligned(locate(address - skew, Use::Read, mode()), 4);
    return first << 8 * skew | loadAligned(second, 4) >> (32 - 8 * skew);
}

void Core::storeAnywhere(uint32_t address, engine::Access access, uint32_t value) {
    const Target target = locate(address, Use::Write, mode());
    if (!admit(target, access, Use::Write))
        return;
    const uint32_t size = engine::sizeOf(access);
    if ((address & (size - 1)) == 0) {
        storeAligned(target, size, value);
        return;
    }

    if (!admit(locate((address & ~3U) + 4, Use::Write, mode()), access, Use::Write))
        return;
    stall(timing::kUnalignedWord);
    const uint32_t piece = address % 2 == 0 ? 2 : 1;
    for (uint32_t done = 0; done < size; done += piece)
        storeAligned(locate(address + done, Use::Write, mode()), piece,
                     value >> 8 * (size - done - piece));
}

[[gnu::always_inline]] inline uint32_t Core::loadAligned(const Target& target, uint32_t size) {
    if (target.cached) {
        stall(memoryTiming_.read(*target.region, target.physical, cycles()), Stall::CacheMiss);
        mapNewestLine(target);
    } else {
        stall(memoryTiming_.uncached(*target.region, size, Direction::Read, cycles()),
              Stall::WaitStates);
    }
    return readRegion(*target.region, target.physical, size);
}

[[gnu::always_inline]] inline void Core::storeAligned(const Target& target, uint32_t size,
                                                      uint32_t value) {
    if (target.cached) {
        stall(memoryTiming_.write(target.physical, cycles()), Stall::CacheMiss);
        mapNewestLine(target);
    } else {
        stall(memoryTiming_.uncached(*target.region, size, Direction::Write, cycles()),
              Stall::WaitStates);
        // Only a flash driver takes the trouble to bypass the cache.
        if (const Memory* memory = target.region->memory;
            memory != nullptr && !memory->writable()) {
            system().diagnostics().warn(
                Blame::NotModelled,
                "commands to the flash chip are not modelled: it stays as loaded");
            return;
        }
    }
    writeRegion(*target.region, target.physical, size, value);
}

/// Reading a set's newest line changes nothing, and neither does writing it once it is dirty.
[[gnu::always_inline]] inline void Core::mapNewestLine(const Target& target) {
    const uint32_t tag = state_.memory.data.newest(target.physical);
    if ((tag & ~Cache::kDirty) != Cache::cleanTag(target.physical))
        return;
    // A small page can move a line to another set, whose entry in the fast map is not its own.
    if (Cache::setIndex(target.address) == Cache::setIndex(target.physical))
        mapFast(target.address, *target.region, target.physical,
                target.writable && (tag & Cache::kDirty) != 0);
    else
        fastMap().drop(target.physical);
}

void Core::fetch(uint32_t physical, bool cached) {
    const Region& region = *system().bus().find(physical);
    stall(cached
              ? memoryTiming_.fetch(region, physical, cycles())
              : memoryTiming_.uncached(region, timing::kUncachedFetch, Direction::Read, cycles()),
          cached ? Stall::CacheMiss : Stall::WaitStates);
}

void Core::prefetch(uint32_t address) {
    const Target target = locate(address, Use::Read, mode());
    if (target.refusal || !target.cached)
        return;
    memoryTiming_.prefetch(*target.region, target.physical, cycles());
    fastMap().drop(target.physical);
}

void Core::maintainCache(uint32_t operand, uint32_t operation) {
    stall(memoryTiming_.maintain(operation, physicalAddress(operand), cycles()));
    fastMap().clear();
}

void Core::synchronize() {
    stall(memoryTiming_.synchronize(cycles()));
}

} // namespace tonebench::avr32
