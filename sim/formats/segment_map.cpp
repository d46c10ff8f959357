#include "sim/formats/segment_map.h"

#include <algorithm>

namespace tonebench {

std::optional<uint32_t> SegmentMap::add(uint32_t address, std::span<const uint8_t> bytes) {
    for (uint64_t at = address; !bytes.empty();) {
        const auto next = runs_.upper_bound(at);
        const auto previous = next == runs_.begin() ? runs_.end() : std::prev(next);
        const bool touches =
            previous != runs_.end() && at <= previous->first + previous->second.size();
        std::vector<uint8_t>& run = touches ? previous->second : runs_[at];
        const size_t offset = touches ? at - previous->first : 0;

        size_t count = bytes.size();
        if (offset < run.size()) {
            count = std::min(count, run.size() - offset);
            for (size_t i = 0; i < count; ++i)
                if (run[offset + i] != bytes[i])
                    return static_cast<uint32_t>(at + i);
        } else {
            if (next != runs_.end())
                count = std::min<size_t>(count, next->first - at);
            run.insert(run.end(), bytes.data(), bytes.data() + count);
        }
        at += count;
        bytes = bytes.subspan(count);
    }
    return std::nullopt;
}

std::vector<Segment> SegmentMap::segments() const {
    std::vector<Segment> joined;
    for (const auto& [address, bytes] : runs_) {
        if (joined.empty() || joined.back().end() != address)
            joined.push_back({static_cast<uint32_t>(address), {}});
        joined.back().bytes.insert(joined.back().bytes.end(), bytes.begin(), bytes.end());
    }
    return joined;
}

} // namespace tonebench
