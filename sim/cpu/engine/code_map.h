#pragma once

#include "sim/cpu/engine/ir.h"

#include <bitset>
#include <unordered_map>

namespace tonebench::engine {

/// Which blocks were made from which bytes of RAM, so that a store can retire them.
class CodeMap {
public:
    explicit CodeMap(unsigned pieceBits) : pieceBits_(pieceBits) {}

    /// Returns whether a piece that held no code now does.
    bool add(uint32_t physical, uint32_t size, Location block);
    bool pieceMayHoldCode(uint32_t physical) const {
        return mayHoldCode_[slotOf(physical >> pieceBits_)];
    }
    bool pieceHoldsCode(uint32_t physical) const {
        return pieceMayHoldCode(physical) && lists(physical >> pieceBits_);
    }
    /// Moves the blocks that overlap an aligned store to `retired`.
    void retire(uint32_t physical, uint32_t size, std::vector<Location>& retired);
    void clear() {
        pieces_.clear();
        mayHoldCode_.reset();
    }

private:
    static constexpr unsigned kSlotBits = 16;
    static uint32_t slotOf(uint32_t piece) {
        return (piece ^ piece >> kSlotBits) % (1U << kSlotBits);
    }

    [[gnu::noinline]] bool lists(uint32_t piece) const { return pieces_.contains(piece); }

    struct Use {
        uint32_t first;
        uint32_t last;
        Location block;
    };
    unsigned pieceBits_;
    std::unordered_map<uint32_t, std::vector<Use>> pieces_;
    std::bitset<1U << kSlotBits> mayHoldCode_; ///< Spares most stores the search.
};

} // namespace tonebench::engine
