#include "sim/profile/figures.h"

#include <fmt/core.h>

#include <cmath>

namespace tonebench {

std::string groupedDigits(uint64_t number) {
    std::string digits = std::to_string(number);
    for (size_t place = digits.size(); place > 3;)
        digits.insert(place -= 3, 1, ',');
    return digits;
}

std::string shortDuration(double seconds) {
    if (seconds == 0)
        return "0 s";
    for (const auto& [unit, scale] : {std::pair("ns", 1e9), {"us", 1e6}, {"ms", 1e3}}) {
        if (seconds * scale < 999.5)
            return fmt::format("{:.3g} {}", seconds * scale, unit);
    }
    return fmt::format(fmt::runtime(seconds < 999.5 ? "{:.3g} s" : "{:.0f} s"), seconds);
}

std::string shortRate(double hertz) {
    return hertz >= 1e6 ? fmt::format("{:.4g} MHz", hertz / 1e6)
                        : groupedDigits(std::llround(hertz)) + " Hz";
}

std::string wholePercent(double share) {
    return fmt::format("{:.0f}%", 100 * share);
}

} // namespace tonebench
