#pragma once

#include "sim/formats/image.h"

#include <functional>
#include <span>

/// What every board's load() does.
namespace tonebench {

/// The board's memory for a segment, or an empty span if it has none.
using PlaceOfSegment = std::function<std::span<uint8_t>(const Segment&)>;

/// Throws InputError unless all have a place. `machine` is such as "STK1000", and `memories` ends
/// the advice "link it for".
void checkFit(const Image& image, std::span<const Segment> segments, const PlaceOfSegment& placeOf,
              std::string_view machine, std::string_view memories);
/// They must have passed checkFit().
void copySegments(std::span<const Segment> segments, const PlaceOfSegment& placeOf);

} // namespace tonebench
