#pragma once

#include "sim/cpu/engine/ir.h"

#include <unordered_map>

namespace tonebench::engine {

/// Which blocks were made from which bytes of RAM, so that a store can retire them.
class CodeMap {
public:
    explicit CodeMap(unsigned pieceBits) : pieceBits_(pieceBits) {}

    /// Returns whether a piece that held no code now does.
    bool add(uint32_t physical, uint32_t size, Location block);
    bool pieceHoldsCode(uint32_t physical) const {
        return !pieces_.empty() && pieces_.contains(physical >> pieceBits_);
    }
    /// Moves the blocks that overlap an aligned store to `retired`.
    void retire(uint32_t physical, uint32_t size, std::vector<Location>& retired);
    void clear() { pieces_.clear(); }

private:
    struct Use {
        uint32_t first;
        uint32_t last;
        Location block;
    };
    unsigned pieceBits_;
    std::unordered_map<uint32_t, std::vector<Use>> pieces_;
};

} // namespace tonebench::engine
