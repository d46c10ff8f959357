#pragma once

#include <algorithm>
#include <string_view>

namespace tonebench {

/// Without the spaces and tabs at both ends.
inline std::string_view trim(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

} // namespace tonebench
