#pragma once

#include "sim/kernel/time.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace tonebench {

/// A level, where 1 is full scale, as a 16-bit sample. A converter's own 16-bit values come back
/// unchanged.
inline int16_t quantize(float level) {
    const float scaled = std::isnan(level) ? 0 : std::clamp(level * 32768, -32768.0F, 32767.0F);
    return static_cast<int16_t>(scaled + std::copysign(0.5F, scaled));
}

/// How many frames stand before a time, at so many a second from time 0.
constexpr uint64_t framesBefore(Time time, uint64_t rate) {
    return time / kSecond * rate + (time % kSecond * rate + kSecond - 1) / kSecond;
}

} // namespace tonebench
