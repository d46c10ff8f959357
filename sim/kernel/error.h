#pragma once

#include <fmt/core.h>

#include <stdexcept>

namespace tonebench {

/// Bad usage, or a file that cannot be used. The text is one line that names the cause and the fix.
class InputError : public std::runtime_error {
public:
    template <typename... Args>
    explicit InputError(fmt::format_string<Args...> format, Args&&... args)
        : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

} // namespace tonebench
