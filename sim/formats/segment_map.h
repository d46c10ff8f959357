#pragma once

#include "sim/formats/image.h"

#include <map>
#include <span>

namespace tonebench {

/// Gathers pieces of memory, in any order, into segments.
class SegmentMap {
public:
    /// The piece must end within 32 bits. It may repeat bytes given before; if it contradicts one,
    /// that byte's address is returned.
    [[nodiscard]] std::optional<uint32_t> add(uint32_t address, std::span<const uint8_t> bytes);
    /// In order of address, with neighbours joined.
    std::vector<Segment> segments() const;

private:
    std::map<uint64_t, std::vector<uint8_t>> runs_;
};

} // namespace tonebench
