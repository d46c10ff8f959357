#include "sim/devices/stm32/refill_watch.h"

#include "sim/devices/stm32/memory_map.h"

#include <utility>

namespace tonebench::stm32 {

namespace {

/// A buffer is a stream once it has been refilled in this many laps, none far from the last.
constexpr uint32_t kLapsToStream = 2;
constexpr uint32_t kLongestPause = 4;

} // namespace

RefillWatch::RefillWatch(System& system, Memory& sram, std::function<void()> rewatch)
    : system_(system), sram_(sram), rewatch_(std::move(rewatch)) {
    system.savedState().add("DAC buffers", bytesOf(buffers_));
    system.savedState().afterRestore([this] { watch(); });
    sram.onWatchedStore([this](uint32_t offset, uint32_t size) {
        for (Buffer& buffer : buffers_)
            stored(buffer, offset, size);
    });
}

std::optional<Time> RefillWatch::fetch(unsigned channel, const DmaTransfer& transfer) {
    Buffer& buffer = buffers_.at(channel);
    const uint32_t offset = transfer.buffer - kSramBase;
    if (!transfer.circular || offset >= sram_.bytes().size())
        return std::nullopt;
    const uint32_t item = transfer.index;
    if (offset != buffer.offset || transfer.items != buffer.items ||
        transfer.itemBytes != buffer.itemBytes || item != buffer.next) {
        buffer = {};
        buffer.offset = offset;
        buffer.items = transfer.items;
        buffer.itemBytes = transfer.itemBytes;
        buffer.lapsSinceRefill = kLongestPause;
        if (watch())
            rewatch_();
    }
    buffer.next = (item + 1) % buffer.items;
    if (item == 0)
        buffer.lapsSinceRefill = std::min(buffer.lapsSinceRefill, kLongestPause) + 1;

    const bool fresh = buffer.fresh[item];
    buffer.fresh[item] = false;
    if (fresh && buffer.refilledLaps < kLapsToStream && buffer.lapsSinceRefill != 0)
        buffer.refilledLaps =
            std::exchange(buffer.lapsSinceRefill, 0) > kLongestPause ? 1 : buffer.refilledLaps + 1;
    if (fresh)
        return buffer.timeOf(item);
    return buffer.refilledLaps == kLapsToStream ? std::optional(kNever) : std::nullopt;
}

void RefillWatch::reset() {
    buffers_ = {};
    watch();
}

void RefillWatch::stored(Buffer& buffer, uint32_t offset, uint32_t size) {
    for (uint32_t byte = offset - buffer.offset;
         size != 0 && byte < buffer.items * buffer.itemBytes;
         byte += buffer.itemBytes, size -= std::min(size, buffer.itemBytes)) {
        const uint32_t item = byte / buffer.itemBytes;
        // Firmware is overtaking DMA: what it has just put behind it was meant for this lap, and
        // is no refill for the next.
        if (item == buffer.next) {
            const uint32_t middle = buffer.items - buffer.items / 2;
            for (uint32_t late = item; late != 0 && late != middle && buffer.fresh[late - 1];)
                buffer.fresh[--late] = false;
        }
        buffer.fresh[item] = true;
        buffer.timeOf(item) = system_.now();
    }
}

/// Returns whether the range has changed.
bool RefillWatch::watch() {
    uint32_t from = ~0U;
    uint32_t to = 0;
    for (const Buffer& buffer : buffers_) {
        if (buffer.items == 0)
            continue;
        from = std::min(from, buffer.offset);
        to = std::max(to, buffer.offset + buffer.items * buffer.itemBytes);
    }
    sram_.watchStores(from, to == 0 ? 0 : to - from);
    return std::exchange(watched_, {from, to}) != std::pair(from, to);
}

} // namespace tonebench::stm32
