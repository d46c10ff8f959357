#include "sim/reports/markup.h"

#include <fmt/core.h>

#include <array>
#include <cstdint>

namespace tonebench {
namespace {

/// The length of the character that the text starts with, or 0 if that must be written out.
size_t characterLength(std::string_view text) {
    const auto first = static_cast<uint8_t>(text.front());
    if (first < 0x80)
        return (first >= ' ' && first != 0x7f) || first == '\n' || first == '\t' ? 1 : 0;
    const size_t length = first >= 0xf8 ? 0 : first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
    if (first < 0xc0 || length == 0 || length > text.size())
        return 0;
    uint32_t code = first & (0x7f >> length);
    for (const char next : text.substr(1, length - 1)) {
        if ((next & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (next & 0x3f);
    }
    constexpr std::array<uint32_t, 5> kLeast{0, 0, 0xa0, 0x800, 0x10000};
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code < kLeast.at(length) || code > 0x10ffff || surrogate || (code | 1) == 0xffff
               ? 0
               : length;
}

} // namespace

std::string printable(std::string_view bytes) {
    std::string text;
    while (!bytes.empty()) {
        const size_t length = characterLength(bytes);
        if (length != 0)
            text += bytes.substr(0, length);
        else if (!bytes.starts_with("\r\n"))
            text += fmt::format("\\x{:02x}", static_cast<uint8_t>(bytes.front()));
        bytes.remove_prefix(length != 0 ? length : 1);
    }
    return text;
}

std::string escapeMarkup(std::string_view bytes) {
    std::string text;
    for (const char letter : printable(bytes)) {
        switch (letter) {
        case '&': text += "&amp;"; break;
        case '<': text += "&lt;"; break;
        case '>': text += "&gt;"; break;
        case '"': text += "&quot;"; break;
        case '\'': text += "&#39;"; break;
        default: text += letter;
        }
    }
    return text;
}

std::string jsonText(std::string_view bytes) {
    std::string text = "\"";
    for (const char letter : printable(bytes)) {
        switch (letter) {
        case '\n': text += "\\n"; break;
        case '\t': text += "\\t"; break;
        case '"': text += "\\\""; break;
        case '\\': text += "\\\\"; break;
        default: text += letter;
        }
    }
    return text + '"';
}

} // namespace tonebench
