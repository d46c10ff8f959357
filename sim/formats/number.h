#pragma once

#include <charconv>
#include <optional>
#include <string_view>
#include <type_traits>

namespace tonebench {

/// The number that is the whole text, in any locale, if it fits the type. It has no plus sign, and
/// no prefix for its base.
template <typename Number>
std::optional<Number> readNumber(std::string_view text, [[maybe_unused]] int base = 10) {
    Number value{};
    const char* end = text.data() + text.size();
    std::from_chars_result result{};
    if constexpr (std::is_integral_v<Number>)
        result = std::from_chars(text.data(), end, value, base);
    else
        result = std::from_chars(text.data(), end, value);
    return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// Without a leading plus sign, unless a minus follows it.
inline std::string_view withoutPlus(std::string_view text) {
    return text.substr(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
}

} // namespace tonebench
