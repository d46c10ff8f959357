// The core's way to memory: aliases, bit-banding, alignment, and what each access costs.

#include "sim/cpu/arm/common/emitter.h"
#include "sim/cpu/arm/cortex_m/core.h"
#include "sim/cpu/engine/memory_unit.h"

namespace tonebench::cortex_m {
namespace {

constexpr uint32_t kPrivateBus = 0xe0000000;
constexpr uint32_t kSoftwareTrigger = 0xe000ef00;

bool holdsFlash(const Region& region) {
    return region.memory != nullptr && !region.memory->writable();
}

bool isFreeRam(const Region& region) {
    const WaitStates& waits = *region.waitStates;
    return region.memory != nullptr && region.memory->writable() &&
           (waits.setup | waits.perRead | waits.perWrite) == 0;
}

/// The size of the next aligned piece of an unaligned access.
uint32_t pieceAt(uint32_t address, uint32_t left) {
    return address % 2 == 0 && left >= 2 ? 2 : 1;
}

/// The aligned address of the unit that holds the bit which an address in a bit band stands for.
uint32_t unitOfBit(uint32_t address, uint32_t size) {
    return ((address & 0xf0000000) + bitField(address, 5, 20)) & -size;
}

uint32_t placeOfBit(uint32_t address, uint32_t size) {
    return address / 4 % (8 * size);
}

} // namespace

uint32_t Core::busAddress(uint32_t address) const {
    for (const Alias& alias : std::span(inputs_.aliases).first(inputs_.aliasCount))
        if (address - alias.base < alias.size)
            return address - alias.base + alias.target;
    return address;
}

bool Core::isFlash(uint32_t address) const {
    const Region* region = system().bus().find(busAddress(address));
    return region != nullptr && holdsFlash(*region);
}

void Core::chooseWindow() {
    const Region* largest = nullptr;
    for (const Region& region : system().bus().regions())
        if (isFreeRam(region) && busAddress(region.base) == region.base &&
            (largest == nullptr || region.size > largest->size))
            largest = &region;
    if (largest != nullptr)
        fastMap().setWindow(largest->base, largest->memory->bytes());
    retireAllCode();
}

bool Core::isBitBand(uint32_t address) const {
    const uint32_t band = address >> 25 << 25;
    return (band == 0x22000000 || band == 0x42000000) && model_ != Model::M0;
}

/// Raises the fault and returns null if the access cannot be made.
[[gnu::always_inline]] inline const Region* Core::reach(uint32_t physical, uint32_t address) {
    const Region* region = system().bus().find(physical);
    const bool forbidden =
        address >= kPrivateBus + Itm::kSize && !isPrivileged() &&
        !(address == kSoftwareTrigger && (scb().ccr & SystemControl::kUserMayPend) != 0);
    if (region != nullptr && !forbidden)
        return region;
    raise(Fault::DataBus, address);
    return nullptr;
}

bool Core::allowUnaligned(uint32_t address, engine::Access access) {
    if ((access & arm::kMayBeUnaligned) != 0 && (scb().ccr & SystemControl::kTrapUnaligned) == 0)
        return true;
    raise(Fault::Unaligned, address);
    return false;
}

uint32_t Core::loadFromMemory(const Region& region, uint32_t address, uint32_t physical,
                              uint32_t size) {
    if (holdsFlash(region))
        loadFromFlash(physical);
    else
        stall(region.waitStates->cost(size, Direction::Read), Stall::WaitStates);
    if (holdsFlash(region) ? !flash_.loadsVary() : isFreeRam(region)) {
        mapFast(address, region, physical, true);
        if (holdsFlash(region) && flash_.timing().waitStates != 0)
            fastMap().surcharge(address);
    }
    return readRegion(region, physical, size);
}

[[gnu::always_inline]] inline uint32_t Core::loadFrom(const Region& region, uint32_t address,
                                                      uint32_t physical, uint32_t size) {
    if (region.memory != nullptr)
        return loadFromMemory(region, address, physical, size);
    stall(region.waitStates->cost(size, Direction::Read), Stall::WaitStates);
    return readRegion(region, physical, size);
}

bool Core::loadAligned(uint32_t address, uint32_t size, uint32_t& value) {
    if (isBitBand(address))
        return loadBit(address, size, value);
    const uint32_t physical = busAddress(address);
    const Region* region = reach(physical, address);
    if (region != nullptr)
        value = loadFrom(*region, address, physical, size);
    return region != nullptr;
}

bool Core::storeAligned(uint32_t address, uint32_t size, uint32_t value) {
    if (isBitBand(address))
        return storeBit(address, size, value);
    const uint32_t physical = busAddress(address);
    const Region* region = reach(physical, address);
    if (region == nullptr)
        return false;
    if (address >= kPrivateBus)
        idle().noteEffect(); // These blocks act on each other.
    if (holdsFlash(*region) && wiring_.flashWritten) {
        idle().noteEffect();
        wiring_.flashWritten(physical, value & lowMask(8 * size), size);
        return true;
    }
    stall(region->waitStates->cost(size, Direction::Write), Stall::WaitStates);
    if (isFreeRam(*region))
        mapFast(address, *region, physical, true);
    writeRegion(*region, physical, size, value);
    return true;
}

bool Core::loadBit(uint32_t address, uint32_t size, uint32_t& value) {
    uint32_t unit = 0;
    const bool loaded = loadAligned(unitOfBit(address, size), size, unit);
    value = bitField(unit, placeOfBit(address, size), 1);
    return loaded;
}

bool Core::storeBit(uint32_t address, uint32_t size, uint32_t value) {
    const uint32_t target = unitOfBit(address, size);
    const uint32_t bit = placeOfBit(address, size);
    uint32_t unit = 0;
    const bool loaded = loadAligned(target, size, unit);
    stall(kBitBandStore);
    return loaded && storeAligned(target, size, (unit & ~(1U << bit)) | (value & 1) << bit);
}

uint32_t Core::loadUnaligned(uint32_t address, engine::Access access) {
    if (!allowUnaligned(address, access))
        return 0;
    const uint32_t size = engine::sizeOf(access);
    uint32_t value = 0;
    for (uint32_t done = 0; done < size; done += pieceAt(address + done, size - done)) {
        stall(done == 0 ? 0 : kExtraTransfer);
        uint32_t piece = 0;
        if (!loadAligned(address + done, pieceAt(address + done, size - done), piece))
            return 0;
        value |= piece << 8 * done;
    }
    return value;
}

void Core::storeUnaligned(uint32_t address, engine::Access access, uint32_t value) {
    if (!allowUnaligned(address, access))
        return;
    const uint32_t size = engine::sizeOf(access);
    for (uint32_t done = 0; done < size; done += pieceAt(address + done, size - done)) {
        stall(done == 0 ? 0 : kExtraTransfer);
        if (!storeAligned(address + done, pieceAt(address + done, size - done), value >> 8 * done))
            return;
    }
}

uint32_t Core::loadAnywhere(uint32_t address, engine::Access access) {
    const uint32_t size = engine::sizeOf(access);
    if ((address & (size - 1)) != 0)
        return loadUnaligned(address, access);
    uint32_t value = 0;
    loadAligned(address, size, value);
    return value;
}

void Core::storeAnywhere(uint32_t address, engine::Access access, uint32_t value) {
    const uint32_t size = engine::sizeOf(access);
    if ((address & (size - 1)) != 0)
        storeUnaligned(address, access, value);
    else
        storeAligned(address, size, value);
}

/// Null unless the access is aligned, and meets no alias, bit band or rule of privilege.
[[gnu::always_inline]] inline const Region* Core::plainRegionAt(uint32_t address,
                                                                uint32_t size) const {
    if ((address & (size - 1)) != 0 || address >= kPrivateBus || isBitBand(address))
        return nullptr;
    return system().bus().find(address); // It has nothing where an alias is.
}

uint32_t Core::load(uint32_t address, engine::Access access) {
    const uint32_t size = engine::sizeOf(access);
    const Region* region = plainRegionAt(address, size);
    return region != nullptr ? loadFrom(*region, address, address, size)
                             : loadAnywhere(address, access);
}

void Core::store(uint32_t address, engine::Access access, uint32_t value) {
    const uint32_t size = engine::sizeOf(access);
    const Region* region = plainRegionAt(address, size);
    if (region == nullptr ||
        (region->memory != nullptr && !(idle().watching() && region->memory->writable())))
        return storeAnywhere(address, access, value);
    // It is for a peripheral, or came here only to be seen.
    stall(region->waitStates->cost(size, Direction::Write), Stall::WaitStates);
    writeRegion(*region, address, size, value);
}

bool Core::readWords(uint32_t address, std::span<uint32_t> words) const {
    const std::span<const uint8_t> bytes = memoryAt(address, words.size_bytes());
    for (size_t index = 0; index < bytes.size() / 4; ++index)
        words[index] = engine::loadUnit(&bytes[4 * index], 4, ByteOrder::Little);
    return !bytes.empty();
}

bool Core::writeWords(uint32_t address, std::span<const uint32_t> words) {
    // Where translated code may store unseen, so may the stacking of a frame.
    const engine::FastMap::Window& window = fastMap().window();
    if (const uint32_t offset = address - window.base;
        offset % 4 == 0 && offset / 4 + words.size() <= window.writable[2]) {
        for (size_t index = 0; index < words.size(); ++index)
            engine::storeUnit(&window.bytes[offset + 4 * index], 4, ByteOrder::Little,
                              words[index]);
        return true;
    }
    uint32_t physical = busAddress(address);
    const Region* region = system().bus().find(physical);
    if (address % 4 != 0 || memoryAt(address, words.size_bytes()).empty() || holdsFlash(*region))
        return false;
    for (const uint32_t word : words) {
        writeRegion(*region, physical, 4, word);
        physical += 4;
    }
    return true;
}

bool Core::writeBytes(uint32_t address, std::string_view bytes) {
    if (memoryAt(address, bytes.size()).empty())
        return false;
    uint32_t physical = busAddress(address);
    for (const char byte : bytes) {
        writeRegion(*system().bus().find(physical), physical, 1, static_cast<uint8_t>(byte));
        ++physical;
    }
    return true;
}

} // namespace tonebench::cortex_m
