#pragma once

#include "sim/cpu/avr32/core/registers.h"

namespace tonebench::avr32 {

/// What earlier instructions have left under way. It packs into the engine's context, so interlocks
/// are worked out while describing and cost nothing at run time. A cache miss or a wait state
/// freezes all of it.
///
/// Times count from the start of the instruction being described.
struct Pipeline {
    Mode mode = Mode::Supervisor;
    bool followsWork = false; ///< A branch can fold into the instruction before it.
    bool fetched = false;     ///< The next halfword came with the one before it.
    unsigned now = 0;
    unsigned multiplierFree = 0;
    std::array<unsigned, 15> ready{};

    static Pipeline unpack(uint64_t context);
    uint64_t pack() const;
    /// When every result is complete.
    unsigned drained() const;
    /// The same without unpacking, as each interrupt asks.
    static unsigned drained(uint64_t context);

    static constexpr uint64_t emptyContext(Mode mode) { return static_cast<uint64_t>(mode); }
};

} // namespace tonebench::avr32
