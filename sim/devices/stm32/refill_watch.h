#pragma once

#include "sim/devices/stm32/dma.h"

#include <bitset>

namespace tonebench::stm32 {

/// Follows how firmware refills the circular buffers that DMA plays, one for each DAC channel.
class RefillWatch {
public:
    /// `rewatch` is called when other stores are to be reported from now on.
    RefillWatch(System& system, Memory& sram, std::function<void()> rewatch);

    /// When the item was put there, or kNever if it is stale. Nothing unless firmware keeps
    /// refilling the buffer: a table that plays as it stands cannot be late.
    std::optional<Time> fetch(unsigned channel, const DmaTransfer& transfer);
    void reset();

private:
    static constexpr uint32_t kMostItems = 0x10000;
    /// Items of a longer buffer share their time of writing with their neighbours.
    static constexpr uint32_t kTimes = 1024;

    struct Buffer {
        uint32_t offset = 0;
        uint32_t items = 0;
        uint32_t itemBytes = 0;
        uint32_t next = 0;
        uint32_t lapsSinceRefill = 0;
        uint32_t refilledLaps = 0;
        std::bitset<kMostItems> fresh;
        std::array<Time, kTimes> writtenAt{};

        Time& timeOf(uint32_t item) { return writtenAt[item * kTimes / items]; }
    };

    void stored(Buffer& buffer, uint32_t offset, uint32_t size);
    bool watch();

    System& system_;
    Memory& sram_;
    std::function<void()> rewatch_;
    std::array<Buffer, 2> buffers_;
    std::pair<uint32_t, uint32_t> watched_;
};

} // namespace tonebench::stm32
