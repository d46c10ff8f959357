#include "firmware/toolchain/assembler/scanner.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <charconv>

namespace tonebench::toolchain::assembly {

bool isNameStart(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.' || c == '$' ||
           static_cast<unsigned char>(c) >= 0x80;
}

bool isNameCharacter(char c) {
    return isNameStart(c) || isDigit(c);
}

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool isBlank(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\f';
}

std::string lowered(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        if (c >= 'A' && c <= 'Z')
            c += 'a' - 'A';
    return result;
}

std::string_view Scanner::rest() {
    while (atBlank())
        text_.remove_prefix(1);
    return text_;
}

std::string_view Scanner::takeRest() {
    std::string_view text = take(rest().size());
    while (!text.empty() && isBlank(text.back()))
        text.remove_suffix(1);
    return text;
}

bool Scanner::accept(std::string_view token) {
    if (!rest().starts_with(token))
        return false;
    take(token.size());
    return true;
}

void Scanner::expect(std::string_view token) {
    if (!accept(token))
        expected(fmt::format("`{}'", token));
}

void Scanner::expectEnd() {
    if (!atEnd())
        expected("the end of the line");
}

std::string_view Scanner::word() {
    const std::string_view text = rest();
    return take(std::find_if_not(text.begin(), text.end(), isNameCharacter) - text.begin());
}

std::string_view Scanner::name() {
    if (!isNameStart(peek()))
        expected("a name");
    return word();
}

std::string_view Scanner::bareText() {
    return take(rest().find_first_of(", \t"));
}

std::string Scanner::string() {
    if (!accept("\""))
        expected("a string in double quotes");
    std::string result;
    while (!text_.starts_with('"')) {
        if (text_.empty())
            expected("a closing quote");
        const char c = take(1).front();
        result += c == '\\' ? escape() : c;
    }
    take(1);
    return result;
}

char Scanner::character() {
    if (text_.empty())
        expected("a character");
    char c = take(1).front();
    if (c == '\\')
        c = escape();
    if (text_.starts_with('\''))
        take(1);
    return c;
}

std::string_view Scanner::take(size_t count) {
    const std::string_view taken = text_.substr(0, count);
    text_.remove_prefix(taken.size());
    return taken;
}

char Scanner::escape() {
    if (text_.empty())
        expected("a character after the backslash");
    const bool hex = text_.front() == 'x' || text_.front() == 'X';
    const std::string_view digits = hex ? text_.substr(1) : text_.substr(0, 3);
    unsigned code = 0;
    const char* end =
        std::from_chars(digits.data(), digits.data() + digits.size(), code, hex ? 16 : 8).ptr;
    if (end != digits.data()) {
        take(end - text_.data());
        return static_cast<char>(code);
    }
    const char c = take(1).front();
    const size_t named = std::string_view("bfnrtv").find(c);
    return named != std::string_view::npos ? "\b\f\n\r\t\v"[named] : c;
}

void Scanner::expected(std::string_view what) {
    if (atEnd())
        throw InputError("expected {}", what);
    throw InputError("expected {}, not `{}'", what, takeRest().substr(0, 40));
}

} // namespace tonebench::toolchain::assembly
