#pragma once

#include "sim/kernel/byte_order.h"
#include "sim/kernel/page_block.h"
#include "sim/kernel/saved_state.h"

#include <array>
#include <memory>

namespace tonebench {

class Peripheral;

enum class Direction : uint8_t { Read, Write };

/// What a transfer costs, in CPU cycles. Its owner updates it when a clock or a controller changes.
struct WaitStates {
    uint32_t setup = 0; ///< Once for a transfer, however long.
    uint32_t perRead = 0;
    uint32_t perWrite = 0;
    uint32_t beatBytes = 4; ///< The width of the data path.

    uint32_t cost(uint32_t bytes, Direction direction) const {
        const uint32_t beats = bytes <= beatBytes ? 1 : (bytes + beatBytes - 1) / beatBytes;
        return setup + beats * (direction == Direction::Read ? perRead : perWrite);
    }
};

/// RAM or flash. Pages that firmware never touches cost no host memory.
class Memory {
public:
    enum class Kind : uint8_t { Ram, Flash };

    /// RAM starts as zeros, and flash as erased.
    Memory(SavedState& savedState, std::string name, uint32_t size, Kind kind);

    const std::string& name() const { return name_; }
    bool writable() const { return kind_ == Kind::Ram; }
    std::span<uint8_t> bytes() const { return block_.bytes(); }

    /// The processor tells the listener of each store from `offset` to `offset + size`. After a
    /// change of the range, it must be made to forget its fast paths.
    void watchStores(uint32_t offset, uint32_t size) {
        watchedFrom_ = offset;
        watchedTo_ = size == 0 ? 0 : offset + size;
    }
    void onWatchedStore(std::function<void(uint32_t offset, uint32_t size)> listener) {
        watcher_ = std::move(listener);
    }
    bool watched(uint32_t offset, uint32_t size) const {
        return offset < watchedTo_ && offset + size > watchedFrom_;
    }
    void tellWatcher(uint32_t offset, uint32_t size) const { watcher_(offset, size); }

private:
    std::string name_;
    Kind kind_;
    PageBlock block_;
    uint32_t watchedFrom_ = 0;
    uint32_t watchedTo_ = 0;
    std::function<void(uint32_t, uint32_t)> watcher_;
};

/// A range of physical addresses with either a memory or a peripheral behind it.
struct Region {
    uint32_t base = 0;
    uint32_t size = 0;
    const WaitStates* waitStates = nullptr;
    Memory* memory = nullptr;
    Peripheral* peripheral = nullptr;

    bool contains(uint32_t address) const { return address - base < size; }
    uint8_t* hostAddress(uint32_t address) const {
        return memory->bytes().data() + (address - base);
    }
};

/// The physical address map. It keeps pointers to all that it is given.
class Bus {
public:
    explicit Bus(ByteOrder byteOrder) : byteOrder_(byteOrder) {}

    ByteOrder byteOrder() const { return byteOrder_; }
    void map(uint32_t base, Memory& memory, const WaitStates& waitStates);
    void map(uint32_t base, uint32_t size, Peripheral& peripheral, const WaitStates& waitStates);

    const std::vector<Region>& regions() const { return regions_; }
    /// Null where nothing is mapped.
    const Region* find(uint32_t address) const {
        // Peripherals lie at round addresses, which only a multiplicative hash keeps apart.
        const Region*& recent = recent_[(address >> 8) * 0x9e3779b1U >> (32 - kRecentBits)];
        if (recent == nullptr || !recent->contains(address))
            recent = search(address);
        return recent;
    }
    /// Empty unless the whole range lies in one memory. Write through it only before the run.
    std::span<uint8_t> memoryAt(uint32_t address, uint32_t size) const;

private:
    static constexpr unsigned kRecentBits = 10;

    void add(const Region& region);
    [[gnu::noinline]] const Region* search(uint32_t address) const;

    ByteOrder byteOrder_;
    std::vector<Region> regions_;
    mutable std::array<const Region*, 1U << kRecentBits> recent_{};
};

} // namespace tonebench
