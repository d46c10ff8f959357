#include "sim/cpu/engine/code_map.h"

#include <algorithm>

namespace tonebench::engine {

bool CodeMap::add(uint32_t physical, uint32_t size, Location block) {
    const size_t piecesBefore = pieces_.size();
    const uint32_t last = physical + size - 1;
    for (uint32_t piece = physical >> pieceBits_; piece <= last >> pieceBits_; ++piece) {
        mayHoldCode_[slotOf(piece)] = true;
        std::vector<Use>& uses = pieces_[piece];
        const auto use = std::find_if(uses.begin(), uses.end(),
                                      [&](const Use& other) { return other.block == block; });
        if (use == uses.end())
            uses.push_back({physical, last, block});
        else
            *use = {std::min(use->first, physical), std::max(use->last, last), block};
    }
    return pieces_.size() != piecesBefore;
}

void CodeMap::retire(uint32_t physical, uint32_t size, std::vector<Location>& retired) {
    const auto piece = pieces_.find(physical >> pieceBits_);
    if (piece == pieces_.end())
        return;
    std::erase_if(piece->second, [&](const Use& use) {
        const bool overlaps = physical <= use.last && use.first < physical + size;
        if (overlaps)
            retired.push_back(use.block);
        return overlaps;
    });
    if (piece->second.empty())
        pieces_.erase(piece);
}

} // namespace tonebench::engine
