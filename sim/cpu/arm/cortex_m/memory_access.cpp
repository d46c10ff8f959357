// The core's way to memory: aliases, bit-banding, alignment, and what each access costs.

#include "sim/cpu/arm/common/emitter.h"
#include "sim/cpu/arm/cortex_m/core.h"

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

/// The aligned address of the unit that holds the bit.
std::optional<uint32_t> Core::bitBandTarget(uint32_t address, uint32_t size) const {
    const uint32_t band = address >> 25 << 25;
    if (model_ == Model::M0 || (band != 0x22000000 && band != 0x42000000))
        return std::nullopt;
    return ((band & 0xf0000000) + (address - band) / 32) & -size;
}

/// Raises the fault and returns null if the access cannot be made.
const Region* Core::reach(uint32_t physical, uint32_t address) {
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

uint32_t Core::load(uint32_t address, engine::Access access) {
    const uint32_t size = engine::sizeOf(access);
    if ((address & (size - 1)) == 0)
        return loadAligned(address, size).value_or(0);
    if (!allowUnaligned(address, access))
        return 0;
    uint32_t value = 0;
    for (uint32_t done = 0; done < size; done += pieceAt(address + done, size - done)) {
        stall(done == 0 ? 0 : kExtraTransfer);
        const std::optional<uint32_t> piece =
            loadAligned(address + done, pieceAt(address + done, size - done));
        if (!piece)
            return 0;
        value |= *piece << 8 * done;
    }
    return value;
}

void Core::store(uint32_t address, engine::Access access, uint32_t value) {
    const uint32_t size = engine::sizeOf(access);
    if ((address & (size - 1)) == 0) {
        storeAligned(address, size, value);
        return;
    }
    if (!allowUnaligned(address, access))
        return;
    for (uint32_t done = 0; done < size; done += pieceAt(address + done, size - done)) {
        stall(done == 0 ? 0 : kExtraTransfer);
        if (!storeAligned(address + done, pieceAt(address + done, size - done), value >> 8 * done))
            return;
    }
}

std::optional<uint32_t> Core::loadAligned(uint32_t address, uint32_t size) {
    if (const std::optional<uint32_t> target = bitBandTarget(address, size)) {
        const std::optional<uint32_t> unit = loadAligned(*target, size);
        return unit ? std::optional(bitField(*unit, address / 4 % (8 * size), 1)) : std::nullopt;
    }
    const uint32_t physical = busAddress(address);
    const Region* region = reach(physical, address);
    if (region == nullptr)
        return std::nullopt;
    if (holdsFlash(*region))
        loadFromFlash(physical);
    else
        stall(region->waitStates->cost(size, Direction::Read));
    if (holdsFlash(*region) ? flash_.timing().waitStates == 0 : isFreeRam(*region))
        mapFast(address, *region, physical, true);
    return readRegion(*region, physical, size);
}

bool Core::storeAligned(uint32_t address, uint32_t size, uint32_t value) {
    if (const std::optional<uint32_t> target = bitBandTarget(address, size)) {
        const uint32_t bit = address / 4 % (8 * size);
        const std::optional<uint32_t> unit = loadAligned(*target, size);
        stall(kBitBandStore);
        return unit && storeAligned(*target, size, (*unit & ~(1U << bit)) | (value & 1) << bit);
    }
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
    stall(region->waitStates->cost(size, Direction::Write));
    if (isFreeRam(*region))
        mapFast(address, *region, physical, true);
    writeRegion(*region, physical, size, value);
    return true;
}

bool Core::readWords(uint32_t address, std::span<uint32_t> words) const {
    const std::span<const uint8_t> bytes = memoryAt(address, words.size_bytes());
    for (size_t index = 0; index < bytes.size() / 4; ++index)
        words[index] = loadValue(&bytes[4 * index], 4, ByteOrder::Little);
    return !bytes.empty();
}

bool Core::writeWords(uint32_t address, std::span<const uint32_t> words) {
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

} // namespace tonebench::cortex_m
