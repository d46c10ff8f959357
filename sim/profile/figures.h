#pragma once

#include <cstdint>
#include <string>

namespace tonebench {

/// "1,234,567".
std::string groupedDigits(uint64_t number);
/// To three digits, in the unit that suits it: "13.1 ms".
std::string shortDuration(double seconds);
/// "46,875 Hz" or "20 MHz".
std::string shortRate(double hertz);
/// "42%", of a share from 0 to 1.
std::string wholePercent(double share);

} // namespace tonebench
