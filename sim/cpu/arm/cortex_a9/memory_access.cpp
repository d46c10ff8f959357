// The core's way to memory: translation, alignment, the caches, and what each access costs.
//
// The fast map holds lines of DDR while the MMU is off, when instructions pay for their accesses
// themselves, and lines of the on-chip RAM at a surcharge. While it is on, it holds lines of the
// data cache.

#include "sim/cpu/arm/cortex_a9/core.h"

namespace tonebench::cortex_a9 {
namespace {

using Kind = Mapping::Kind;

constexpr uint32_t kPageBytes = 4096;
constexpr uint32_t kNearStack = 1024;

bool isMemoryOn(const WaitStates& route, const Region& region) {
    return region.waitStates == &route && region.memory != nullptr;
}

} // namespace

// Addresses.

Mapping Core::mappingOf(uint32_t address) const {
    return isOn(sctlr::kMmu) ? mmu_.mappingOf(address) : Mapping{.rights = 077};
}

uint32_t Core::physicalAddress(uint32_t address) const {
    return address + mappingOf(address).offset;
}

std::span<const uint8_t> Core::memoryAt(uint32_t address, uint32_t size) const {
    const uint32_t offset = mappingOf(address).offset;
    const std::span<const uint8_t> bytes = system().bus().memoryAt(address + offset, size);
    for (uint64_t page = address & -kPageBytes;
         isOn(sctlr::kMmu) && page < uint64_t{address} + bytes.size(); page += kPageBytes) {
        const Mapping& mapping = mmu_.mappingOf(page);
        if (mapping.rights == 0 || mapping.offset != offset)
            return {};
    }
    return bytes;
}

void Core::mappingsChanged() {
    mmu_.forget();
    fetchHints_ = {};
    fastMap().clear();
    fastMap().setWindow(0, {});
    for (const Region& region : system().bus().regions())
        if (prepaysAccesses() && isMemoryOn(timing::kDdr, region))
            fastMap().setWindow(region.base, region.memory->bytes());
    retireAllCode();
}

// Caches.

/// Takes a line out of the fast map, whatever address it has there.
void Core::dropLine(uint32_t physical) {
    constexpr uint32_t kSpan = engine::FastMap::kMostEntries * timing::kLineBytes;
    for (uint32_t step = 0; step < (mmu_.hasSmallPages() ? kSpan : 1); step += kPageBytes)
        fastMap().drop(physical + step);
}

uint32_t Core::lineCost(const Region& region, uint32_t physical, bool isOuterCached) {
    return isOuterCached && level2_.supplies(physical)
               ? timing::kLevel2Hit
               : region.waitStates->cost(timing::kLineBytes, Direction::Read);
}

void Core::fetch(uint32_t physical, bool isOuterCached) {
    Level1Cache& cache = state_.instructionCache;
    if (!cache.holds(physical)) {
        ++state_.history.events.instructionMisses;
        stall(lineCost(*system().bus().find(physical), physical, isOuterCached), Stall::CacheMiss);
        fetchHints_[hintIndex(cache.fill(physical))] = 0;
    }
    fetchHints_[hintIndex(physical)] = Level1Cache::tagOf(physical);
}

void Core::bringIntoDataCache(const Region& region, uint32_t physical, bool isOuterCached) {
    ++state_.history.events.dataMisses;
    const uint32_t cost = lineCost(region, physical, isOuterCached);
    stall(progress().instructions < state_.overlapEnd ? cost / 2 : cost, Stall::CacheMiss);
    state_.overlapEnd = progress().instructions + timing::kOverlappingMisses;
    if (const uint32_t replaced = state_.dataCache.fill(physical); replaced != 0)
        dropLine(replaced);
}

/// `operation` is CRm and opc2 of c7. Cleaning has nothing to do, as memory is always current.
void Core::maintainCaches(uint32_t operation, uint32_t operand) {
    switch (operation) {
    case 0x10:
    case 0x50:
        state_.instructionCache.evictWays();
        fetchHints_ = {};
        break;
    case 0x51:
        state_.instructionCache.evict(physicalAddress(operand));
        fetchHints_[hintIndex(physicalAddress(operand))] = 0;
        break;
    case 0x61:
    case 0xe1:
        state_.dataCache.evict(physicalAddress(operand));
        dropLine(physicalAddress(operand));
        break;
    case 0x62:
    case 0xe2:
        state_.dataCache.evictBySetAndWay(operand);
        for (uint32_t way = 0; way < timing::kLevel1Ways; ++way)
            dropLine(operand + way * (timing::kLevel1Bytes / timing::kLevel1Ways));
        break;
    default: break;
    }
}

// Loads and stores.

template <Use kUse>
[[gnu::always_inline]] inline bool Core::transferFlat(uint32_t address, engine::Access access,
                                                      uint32_t& value) {
    const Region* region = system().bus().find(address);
    if (region == nullptr) {
        raiseDataAbort(address, kUse, abort_status::kExternal);
        return false;
    }
    stall(uncachedCost(*region->waitStates, access, kUse), Stall::WaitStates);
    if (isMemoryOn(timing::kOnChipRam, *region)) {
        mapFast(address, *region, address, true);
        fastMap().surcharge(address);
    } else if (kUse == Use::Write && !idle().watching() && isMemoryOn(timing::kDdr, *region)) {
        mapFast(address, *region, address, true);
    }
    if (kUse == Use::Read)
        value = readRegion(*region, address, engine::sizeOf(access));
    else
        writeRegion(*region, address, engine::sizeOf(access), value);
    return true;
}

template <Use kUse>
[[gnu::always_inline]] inline bool Core::transferMapped(uint32_t address, engine::Access access,
                                                        uint32_t& value) {
    const Mapping mapping = mmu_.mappingOf(address);
    const bool isUser = mode() == cpsr::kUser;
    const uint32_t physical = address + mapping.offset;
    const Region* region = system().bus().find(physical);
    if (region == nullptr || !mapping.allows(kUse, isUser)) {
        raiseDataAbort(address, kUse,
                       mapping.allows(kUse, isUser) ? abort_status::kExternal : mapping.refusal);
        return false;
    }

    const bool isMemory = region->memory != nullptr;
    const bool isTable = isMemory && mmu_.dependsOnLine(lineOf(physical));
    if (isMemory && mapping.kind == Kind::Cached && isOn(sctlr::kDataCache)) {
        __builtin_prefetch(region->hostAddress(physical)); // The host is likely to miss too.
        if (!state_.dataCache.holds(physical))
            bringIntoDataCache(*region, physical, mapping.isOuterCached);
        mapFast(address, *region, physical, mapping.allows(Use::Write, isUser) && !isTable);
        fastMapIsPrivileged_ |= !mapping.allows(Use::Write, true);
    } else {
        const uint32_t cost = uncachedCost(*region->waitStates, access, kUse);
        const bool isPosted = kUse == Use::Write && mapping.kind != Kind::StronglyOrdered;
        stall(isPosted ? cost / timing::kWritesInFlight : cost, Stall::WaitStates);
    }

    const uint32_t size = engine::sizeOf(access);
    if (kUse == Use::Read) {
        value = readRegion(*region, physical, size);
        return true;
    }
    writeRegion(*region, physical, size, value);
    if (isTable)
        mappingsChanged();
    return true;
}

bool Core::admitsUnaligned(uint32_t address, engine::Access access) {
    if ((access & arm::kMayBeUnaligned) == 0)
        return false;
    if (isOn(sctlr::kMmu)) {
        const Mapping& mapping = mmu_.mappingOf(address);
        return !isOn(sctlr::kChecksAlignment) &&
               (mapping.kind >= Kind::Uncached || mapping.rights == 0);
    }
    // GCC makes such accesses unless told not to. Going on helps more than stopping would.
    if (memoryAt(address, engine::sizeOf(access)).empty() || !isDeadEnd(Exception::DataAbort))
        return false;
    system().diagnostics().warn(
        Blame::Firmware,
        "an unaligned access went through, but aborts on the chip while the MMU is "
        "off; align the data, or build with -mno-unaligned-access");
    return true;
}

uint32_t Core::transferUnaligned(uint32_t address, engine::Access access, Use use, uint32_t value) {
    if (!admitsUnaligned(address, access)) {
        raiseDataAbort(address, use, abort_status::kAlignment);
        return 0;
    }
    const auto transferByte = use == Use::Read
                                  ? (prepaysAccesses() ? &Core::transferFlat<Use::Read>
                                                       : &Core::transferMapped<Use::Read>)
                                  : (prepaysAccesses() ? &Core::transferFlat<Use::Write>
                                                       : &Core::transferMapped<Use::Write>);
    stall(timing::kUnaligned);
    uint32_t result = 0;
    for (uint32_t done = 0; done < engine::sizeOf(access); ++done) {
        uint32_t byte = value >> 8 * done;
        if (!(this->*transferByte)(address + done, done == 0 ? 1 : 1 | kInBurst, byte))
            break;
        result |= byte << 8 * done;
    }
    return result;
}

template <Use kUse>
uint32_t Core::transfer(uint32_t address, engine::Access access, uint32_t value) {
    if (prepaysAccesses()) {
        const uint32_t prepaid = uncachedCost(timing::kDdr, access, kUse);
        progress().budget += prepaid;
        static_cast<engine::ProfileUnit*>(profilePort())->noteStall(Stall::WaitStates, -prepaid);
    }
    if ((address & (engine::sizeOf(access) - 1)) != 0)
        return transferUnaligned(address, access, kUse, value);
    if (prepaysAccesses())
        transferFlat<kUse>(address, access, value);
    else
        transferMapped<kUse>(address, access, value);
    return value;
}

uint32_t Core::load(uint32_t address, engine::Access access) {
    return transfer<Use::Read>(address, access, 0);
}

/// Whether a store changes memory that is not near the top of the stack.
bool Core::changesVariable(uint32_t address, uint32_t size, uint32_t value) const {
    if (address - state_.registers.r[arm::SP] + kNearStack < 2 * kNearStack)
        return false;
    const std::span<const uint8_t> bytes = memoryAt(address, size);
    return !bytes.empty() &&
           loadValue(bytes.data(), size, ByteOrder::Little) != (value & lowMask(8 * size));
}

void Core::store(uint32_t address, engine::Access access, uint32_t value) {
    // Each store is a call while a turn may prove idle, so a turn that works should say so early.
    // The L2 cache's maintenance changes no register, and would go unseen.
    if (idle().watching() && (address - Level2::kBase < Level2::kSize ||
                              changesVariable(address, engine::sizeOf(access), value)))
        idle().noteEffect();
    transfer<Use::Write>(address, access, value);
}

} // namespace tonebench::cortex_a9
