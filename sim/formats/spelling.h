#pragma once

#include "sim/kernel/names.h"

#include <span>
#include <string>
#include <string_view>

namespace tonebench {

/// How many letters must be added, dropped or changed, in any letter case.
size_t editDistance(std::string_view one, std::string_view other);

/// The end of a message about an unknown name: "did you mean 'press'?" if a known one is close, and
/// otherwise "choose from at, for, press".
std::string suggestName(std::string_view name, std::span<const std::string> known);

/// Someone else's text made fit for one line of a message: in quotes, with C's escapes for control
/// characters, and cut short with "..." beyond `most` bytes.
std::string quotedText(std::string_view text, size_t most = 60);

} // namespace tonebench
