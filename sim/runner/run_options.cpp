#include "sim/runner/run_options.h"

#include "sim/formats/number.h"
#include "sim/formats/trim.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace tonebench {
namespace {

constexpr Time kHour = 3600 * kSecond;

struct Unit {
    std::string_view name;
    Time length;
};
constexpr std::array<Unit, 8> kUnits{{{"s", kSecond},
                                      {"ms", kMillisecond},
                                      {"us", kMicrosecond},
                                      {"ns", kNanosecond},
                                      {"\u00b5s", kMicrosecond}, // The micro sign,
                                      {"\u03bcs", kMicrosecond}, // and the letter mu.
                                      {"min", 60 * kSecond},
                                      {"h", kHour}}};
constexpr size_t kPrintedUnits = 4;

std::string_view takeDigits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

std::string unescape(std::string_view text) {
    constexpr std::string_view kLetters = "nrtbe0\\";
    constexpr std::string_view kMeanings{"\n\r\t\b\x1b\0\\", kLetters.size()};
    std::string bytes;
    for (size_t at = 0; at < text.size(); ++at) {
        if (text[at] != '\\') {
            bytes += text[at];
            continue;
        }
        const std::string_view code = text.substr(at + 1, 3);
        uint8_t byte = 0;
        if (!code.empty() && kLetters.find(code.front()) != std::string_view::npos) {
            bytes += kMeanings[kLetters.find(code.front())];
            at += 1;
        } else if (code.size() == 3 && code.front() == 'x' &&
                   std::from_chars(&code[1], code.data() + 3, byte, 16).ptr == code.data() + 3) {
            bytes += static_cast<char>(byte);
            at += 3;
        } else {
            throw InputError(
                R"('{}' has an unknown escape; use \n, \r, \t, \b, \e, \0, \\ or \x41)", text);
        }
    }
    return bytes;
}

/// The parts of `NAME=NUMBER@WHEN`.
template <typename Number>
struct Assignment {
    std::string name;
    Number number{};
    std::string_view when;
};

template <typename Number>
std::optional<Assignment<Number>> splitAssignment(std::string_view text) {
    const size_t equals = text.find('=');
    const size_t at = text.find('@', equals);
    if (at == std::string_view::npos)
        return std::nullopt;
    const std::string_view name = trim(text.substr(0, equals));
    const auto number =
        readNumber<Number>(withoutPlus(trim(text.substr(equals + 1, at - equals - 1))));
    if (name.empty() || !number)
        return std::nullopt;
    return Assignment<Number>{std::string(name), *number, text.substr(at + 1)};
}

} // namespace

Time parseTime(std::string_view text) {
    std::string_view rest = trim(text);
    if (rest.starts_with('-'))
        throw InputError("the time '{}' is negative; times count up from power-on", text);
    const std::string_view whole = takeDigits(rest);
    std::string_view fraction;
    if (rest.starts_with('.')) {
        rest.remove_prefix(1);
        fraction = takeDigits(rest);
    }
    rest = trim(rest);
    const bool hasNumber = !whole.empty() || !fraction.empty();
    if (hasNumber && rest.empty()) {
        if (text.find_first_of("123456789") == std::string_view::npos)
            return 0;
        throw InputError("the time '{0}' has no unit; write {0}s, {0}ms or {0}us", trim(text));
    }
    if (!whole.empty() && rest.starts_with(','))
        throw InputError("the time '{}' has a comma; write it with a decimal point, as in 1.5s",
                         text);
    const auto unit = std::find_if(kUnits.begin(), kUnits.end(),
                                   [rest](const Unit& known) { return known.name == rest; });
    if (!hasNumber || unit == kUnits.end())
        throw InputError("'{}' is not a time; write one like 2s, 1.5s, 250ms or 40us", text);

    // In integers, so that 0.1s is exact.
    Time units = 0;
    const auto parsed = std::from_chars(whole.data(), whole.data() + whole.size(), units);
    if (parsed.ec == std::errc::result_out_of_range || units > kLongestTime / unit->length)
        throw InputError("the time '{}' is too long; the most is {} days", text,
                         kLongestTime / (24 * kHour));
    Time part = 0;
    for (; !fraction.empty(); fraction.remove_suffix(1))
        part = (part + static_cast<Time>(fraction.back() - '0') * unit->length) / 10;
    return units * unit->length + part;
}

Press parsePress(std::string_view text) {
    const size_t at = text.find('@');
    const size_t plus = text.find('+', at);
    if (plus == std::string_view::npos || trim(text.substr(0, at)).empty())
        throw InputError("'{}' is not a press; write NAME@TIME+TIME, such as SW7@500ms+100ms",
                         text);
    Press press{std::string(trim(text.substr(0, at))),
                parseTime(text.substr(at + 1, plus - at - 1)), parseTime(text.substr(plus + 1))};
    if (press.duration == 0)
        throw InputError("the press '{}' lasts no time; give it a length, such as +100ms", text);
    return press;
}

Turn parseTurn(std::string_view text) {
    const auto parts = splitAssignment<int>(text);
    if (!parts)
        throw InputError(
            "'{}' is not a turn; write NAME=DETENTS@TIME+TIME with whole detents, such "
            "as KNOB3=4@1s+500ms",
            text);
    if (parts->number < -kMostDetents || parts->number > kMostDetents)
        throw InputError("the turn '{}' is too far; the most is {} detents", text, kMostDetents);
    const size_t plus = parts->when.find('+');
    Turn turn{parts->name, parts->number, parseTime(parts->when.substr(0, plus))};
    if (plus != std::string_view::npos) {
        turn.duration = parseTime(parts->when.substr(plus + 1));
        if (turn.duration == 0)
            throw InputError("the turn '{}' lasts no time; give it a length, such as +500ms", text);
    }
    return turn;
}

Move parseMove(std::string_view text) {
    const auto parts = splitAssignment<double>(text);
    if (!parts || parts->when.find('+') != std::string_view::npos)
        throw InputError("'{}' is not a move; write NAME=POSITION@TIME, such as JOYY=0.5@1s", text);
    if (!(parts->number >= -1 && parts->number <= 1))
        throw InputError("the move '{}' is out of range; an axis goes from -1 to 1", text);
    return {parts->name, parts->number, parseTime(parts->when)};
}

SerialText parseSerialText(std::string_view text) {
    const size_t at = text.rfind('@');
    if (at == std::string_view::npos)
        throw InputError(R"('{}' has no time; write TEXT@TIME, such as 'version\n@2s')", text);
    return {unescape(text.substr(0, at)), parseTime(text.substr(at + 1))};
}

Settings::value_type parseSetting(std::string_view text) {
    const size_t equals = text.find('=');
    if (equals == std::string_view::npos || equals == 0)
        throw InputError("'{}' is not a setting; write KEY=VALUE ('tonebench list BOARD' shows the "
                         "keys)",
                         text);
    return {std::string(trim(text.substr(0, equals))), std::string(trim(text.substr(equals + 1)))};
}

std::string formatTime(Time time) {
    size_t unit = 0;
    while (time != 0 && time < kUnits[unit].length && unit + 1 < kPrintedUnits)
        ++unit;
    return fmt::format("{:.7g} {}",
                       static_cast<double>(time) / static_cast<double>(kUnits[unit].length),
                       kUnits[unit].name);
}

} // namespace tonebench
