#pragma once

#include <algorithm>
#include <string_view>

namespace tonebench {

/// In any letter case, whatever the locale.
constexpr bool sameLetter(char one, char other) {
    const auto lower = [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
    };
    return lower(one) == lower(other);
}

/// Whether two names are the same in any letter case.
constexpr bool sameName(std::string_view one, std::string_view other) {
    return std::equal(one.begin(), one.end(), other.begin(), other.end(), sameLetter);
}

} // namespace tonebench
