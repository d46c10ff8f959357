#include "sim/runner/programming.h"

#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench {

void checkFit(const Image& image, std::span<const Segment> segments, const PlaceOfSegment& placeOf,
              std::string_view machine, std::string_view memories) {
    for (const Segment& segment : segments)
        if (placeOf(segment).empty())
            throw InputError("{} has {} bytes at {:#010x}, which do not fit the {}; link it for {}",
                             image.path, segment.bytes.size(), segment.address, machine, memories);
}

void copySegments(std::span<const Segment> segments, const PlaceOfSegment& placeOf) {
    for (const Segment& segment : segments)
        std::copy(segment.bytes.begin(), segment.bytes.end(), placeOf(segment).begin());
}

} // namespace tonebench
