#pragma once

#include <string>
#include <string_view>

namespace tonebench::toolchain::assembly {

bool isNameStart(char c);
bool isNameCharacter(char c);
bool isDigit(char c);
bool isBlank(char c);
std::string lowered(std::string_view text);

/// A cursor in one statement. Blanks between tokens are skipped. A copy is a place to return to.
class Scanner {
public:
    explicit Scanner(std::string_view text) : text_(text) {}

    bool atEnd() { return rest().empty(); }
    /// The next character, or 0 at the end.
    char peek() { return atEnd() ? '\0' : text_.front(); }
    std::string_view rest();
    std::string_view takeRest();
    /// Whether the very next character is a blank.
    bool atBlank() const { return !text_.empty() && isBlank(text_.front()); }

    bool accept(std::string_view token);
    void expect(std::string_view token);
    void expectEnd();

    /// A run of name characters, which may be empty or start with a digit.
    std::string_view word();
    std::string_view name();
    /// Up to the next blank or comma.
    std::string_view bareText();
    /// A string in double quotes, with its escapes replaced.
    std::string string();
    /// What follows the quote in 'a or 'a'.
    char character();

private:
    std::string_view take(size_t count);
    char escape();
    [[noreturn]] void expected(std::string_view what);

    std::string_view text_;
};

} // namespace tonebench::toolchain::assembly
