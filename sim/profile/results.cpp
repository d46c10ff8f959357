#include "sim/profile/results.h"

#include <fmt/core.h>

namespace tonebench {

std::string LineProfile::place() const {
    if (file.empty())
        return fmt::format("{:#010x}", address);
    return fmt::format("{}:{}", file.substr(file.find_last_of("/\\") + 1), line);
}

const FunctionProfile* Profile::find(std::string_view function) const {
    for (const FunctionProfile& each : functions) {
        if (each.name == function)
            return &each;
    }
    return nullptr;
}

} // namespace tonebench
