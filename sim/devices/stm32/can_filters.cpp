#include "sim/devices/stm32/can_filters.h"

#include "sim/kernel/bits.h"

namespace tonebench::stm32 {

/// A wide filter goes before a narrow one, then a list before a mask, then the lower number.
std::optional<CanFilters::Match> CanFilters::match(uint32_t identifier) const {
    const uint32_t narrow = (identifier >> 21) << 5 | bitField(identifier, 1, 1) << 4 |
                            bitField(identifier, 2, 1) << 3 | bitField(identifier, 18, 3);
    std::optional<Match> best;
    unsigned bestRank = 0;
    unsigned nextIndex[2] = {};
    for (unsigned bank = 0; bank < kBanks; ++bank) {
        const bool isList = bitIsSet(lists, bank);
        const bool isWide = bitIsSet(wide, bank);
        const unsigned fifo = bitField(fifos, bank, 1);
        const unsigned rank = 1 + (isWide ? 2 : 0) + (isList ? 1 : 0);
        const auto part = [&](unsigned place) {
            return isWide ? banks[2 * bank + place] & ~1U
                          : bitField(banks[2 * bank + place / 2], place % 2 * 16, 16);
        };
        for (unsigned place = 0; place < (isWide ? 2 : 4); place += isList ? 1 : 2) {
            const uint32_t mask = isList ? ~0U : part(place + 1);
            const unsigned index = nextIndex[fifo]++;
            if (bitIsSet(active, bank) && rank > bestRank &&
                (((isWide ? identifier : narrow) ^ part(place)) & mask) == 0) {
                best = {fifo, index};
                bestRank = rank;
            }
        }
    }
    return best;
}

} // namespace tonebench::stm32
