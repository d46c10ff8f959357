#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace tonebench::stm32 {

/// The registers of bxCAN's acceptance filters.
struct CanFilters {
    static constexpr unsigned kBanks = 14;

    struct Match {
        unsigned fifo = 0;
        unsigned index = 0; ///< FMI
    };

    uint32_t lists = 0; ///< FM1R. Each of these four has a bit for each bank.
    uint32_t wide = 0;  ///< FS1R
    uint32_t fifos = 0; ///< FFA1R
    uint32_t active = 0;
    std::span<const uint32_t> banks;

    /// `identifier` is laid out as in a mailbox.
    std::optional<Match> match(uint32_t identifier) const;
};

} // namespace tonebench::stm32
