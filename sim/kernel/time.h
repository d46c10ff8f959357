#pragma once

#include <cstdint>
#include <limits>
#include <numeric>

namespace tonebench {

/// Picoseconds since power-on, which lasts 213 days.
using Time = uint64_t;
using Cycles = uint64_t;

constexpr Time kNanosecond = 1'000;
constexpr Time kMicrosecond = 1'000 * kNanosecond;
constexpr Time kMillisecond = 1'000 * kMicrosecond;
constexpr Time kSecond = 1'000 * kMillisecond;
constexpr Time kNever = std::numeric_limits<Time>::max();

constexpr double toSeconds(Time time) {
    return static_cast<double>(time) / kSecond;
}

/// An exact rate in hertz. The default is a stopped clock.
struct Frequency {
    uint64_t numerator = 0;
    uint64_t denominator = 1;

    constexpr Frequency scaled(uint64_t multiplier, uint64_t divider) const {
        const uint64_t common = std::gcd(numerator * multiplier, denominator * divider);
        return {numerator * multiplier / common, denominator * divider / common};
    }
    constexpr double hertz() const {
        return static_cast<double>(numerator) / static_cast<double>(denominator);
    }
    constexpr bool stopped() const { return numerator == 0; }
    constexpr bool operator==(const Frequency&) const = default;
};

} // namespace tonebench
