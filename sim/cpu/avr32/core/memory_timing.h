#pragma once

#include "sim/cpu/avr32/core/cache.h"
#include "sim/kernel/bus.h"
#include "sim/kernel/time.h"

namespace tonebench::avr32 {

/// What the caches, the write buffer and the bus add to an access. The data cache writes back and
/// allocates on reads; stores that miss gather in the write buffer, which drains in the background.
///
/// Each function takes the current cycle and returns a stall.
class MemoryTiming {
public:
    struct State {
        Cache instructions;
        Cache data;
        uint32_t bufferedLine = 0;
        uint32_t bufferedWords = 0; ///< A bit for each.
        Cycles busFreeAt = 0;
    };

    /// `surprises` counts up at each cost that the same access might not have a second time.
    MemoryTiming(const Bus& bus, State& state, uint32_t& surprises)
        : bus_(bus), state_(state), surprises_(surprises) {}

    uint32_t fetch(const Region& region, uint32_t physical, Cycles now);
    uint32_t read(const Region& region, uint32_t physical, Cycles now);
    uint32_t write(uint32_t physical, Cycles now);
    uint32_t uncached(const Region& region, uint32_t size, Direction direction, Cycles now) {
        return awaitBus(now) + region.waitStates->cost(size, direction);
    }
    /// Starts a line fill that nothing waits for.
    void prefetch(const Region& region, uint32_t physical, Cycles now);
    /// The `cache` instruction. `operand` is a physical address, or a mode for a whole cache.
    uint32_t maintain(uint32_t operation, uint32_t operand, Cycles now);
    uint32_t synchronize(Cycles now);

private:
    uint32_t awaitBus(Cycles now) {
        if (state_.busFreeAt <= now)
            return 0;
        ++surprises_;
        return state_.busFreeAt - now;
    }
    uint32_t fillLine(const Region& region, Cycles now);
    uint32_t writeBehind(uint32_t physical, uint32_t bytes, Cycles now);
    uint32_t drainWriteBuffer(Cycles now);
    uint32_t release(uint32_t& tag, bool cleans, bool invalidates, Cycles now);

    const Bus& bus_;
    State& state_;
    uint32_t& surprises_;
};

} // namespace tonebench::avr32
