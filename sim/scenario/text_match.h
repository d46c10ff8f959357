#pragma once

#include "sim/formats/yaml.h"

#include <functional>

namespace tonebench {

/// One thing that is asked of a text.
struct TextMatch {
    Yaml source;
    std::string expected; ///< Such as "text that contains 'ready'".
    std::function<bool(const std::string&)> holds;
};

/// A text to find, a list of them, or a map of `contains`, `lacks`, `is` and `matches`.
/// Throws InputError.
std::vector<TextMatch> readTextMatches(const Yaml& source);

/// With CR LF as a plain newline.
std::string withPlainNewlines(std::string_view text);
/// For a message: in quotes, and only the end of a long one.
std::string excerptOf(std::string_view text);

} // namespace tonebench
