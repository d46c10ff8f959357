#pragma once

#include <string>
#include <string_view>

namespace tonebench {

/// Any bytes as valid UTF-8 that XML allows. Control characters but for tab and newline, and bytes
/// that are no UTF-8, are written out as "\x1b".
std::string printable(std::string_view bytes);

/// The same as text for HTML or XML, between tags or in an attribute's quotes.
std::string escapeMarkup(std::string_view bytes);

/// The same as a JSON string, with its quotes.
std::string jsonText(std::string_view bytes);

} // namespace tonebench
