#include "sim/scenario/range.h"

#include "sim/formats/spelling.h"
#include "sim/formats/trim.h"

#include <array>
#include <charconv>
#include <cmath>
#include <optional>

namespace tonebench {
namespace {

struct Unit {
    Quantity quantity;
    std::string_view name;
    double size;
};

/// Seconds and decibels need their unit: a bare 0.1 would be a different level to each reader.
constexpr std::array<Unit, 16> kUnits{{{Quantity::Count, "", 1},
                                       {Quantity::Number, "", 1},
                                       {Quantity::Share, "", 1},
                                       {Quantity::Share, "%", 0.01},
                                       {Quantity::Ratio, "", 1},
                                       {Quantity::Ratio, "%", 0.01},
                                       {Quantity::Hertz, "", 1},
                                       {Quantity::Hertz, "Hz", 1},
                                       {Quantity::Hertz, "kHz", 1e3},
                                       {Quantity::Hertz, "MHz", 1e6},
                                       {Quantity::Seconds, "s", 1},
                                       {Quantity::Seconds, "ms", 1e-3},
                                       {Quantity::Seconds, "us", 1e-6},
                                       {Quantity::Seconds, "µs", 1e-6},
                                       {Quantity::Seconds, "ns", 1e-9},
                                       {Quantity::Decibels, "dB", 1}}};

struct Habits {
    std::string_view example;
    std::string_view tolerance; ///< Of a bare value.
};

Habits habitsOf(Quantity quantity) {
    switch (quantity) {
    case Quantity::Share: return {"a share such as 0.5, 50% or ..80%", "0.01"};
    case Quantity::Ratio: return {"a ratio such as 0.5, 50% or ..0.9", "0.01"};
    case Quantity::Hertz: return {"a frequency such as 440, 1.5kHz or A4", "0.5%"};
    case Quantity::Seconds: return {"a time such as 25us or ..1.5ms", "0.5%"};
    case Quantity::Decibels: return {"a level such as -20dB or -30dB..-10dB", "0.5dB"};
    default: return {"a number such as 0, ..256 or 3..7", ""};
    }
}

std::optional<double> hertzOfNote(std::string_view text) {
    constexpr std::string_view kLetters = "C D EF G A B";
    if (text.size() < 2 || text.size() > 3 || text.back() < '0' || text.back() > '9')
        return std::nullopt;
    const size_t degree = kLetters.find(static_cast<char>(text.front() & ~0x20));
    const int accidental = text.size() == 2 ? 0 : text[1] == '#' ? 1 : -1;
    if (degree == std::string_view::npos || (accidental < 0 && text[1] != 'b'))
        return std::nullopt;
    return 440 * std::exp2(text.back() - '4' + (static_cast<int>(degree) + accidental - 9) / 12.0);
}

} // namespace

double parseQuantity(std::string_view text, Quantity quantity) {
    text = trim(text);
    if (const auto hertz = hertzOfNote(text); hertz && quantity == Quantity::Hertz)
        return *hertz;
    const char* start = text.begin() + (text.starts_with('+') ? 1 : 0);
    const bool hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    double value = 0;
    const auto parsed =
        std::from_chars(start + (hexadecimal ? 2 : 0), text.end(), value,
                        hexadecimal ? std::chars_format::hex : std::chars_format::general);
    for (const Unit& unit : kUnits) {
        if (parsed.ec != std::errc() || !std::isfinite(value) || unit.quantity != quantity ||
            !sameName(unit.name, trim({parsed.ptr, text.end()})))
            continue;
        value *= unit.size;
        if (quantity == Quantity::Share && (value < 0 || value > 1))
            throw InputError("{} is not a share; write one from 0 to 1, or from 0% to 100%",
                             quotedText(text));
        return value;
    }
    throw InputError("{} does not fit here; write {}", quotedText(text),
                     habitsOf(quantity).example);
}

std::string formatQuantity(double value, Quantity quantity) {
    if (std::isnan(value))
        return "no value";
    switch (quantity) {
    case Quantity::Share: return fmt::format("{:.4g}%", 100 * value);
    case Quantity::Ratio: return fmt::format("{:.4g}", value);
    case Quantity::Hertz: return fmt::format("{:.{}g} Hz", value, value < 1e4 ? 5 : 9);
    case Quantity::Decibels: return fmt::format("{:.4g} dB", value);
    case Quantity::Seconds:
        return value >= 1      ? fmt::format("{:.6g} s", value)
               : value >= 1e-3 ? fmt::format("{:.6g} ms", value * 1e3)
                               : fmt::format("{:.6g} us", value * 1e6);
    default: return fmt::format("{:.{}g}", value, value == std::floor(value) ? 16 : 7);
    }
}

Range::Range(const Yaml& source, Quantity quantity)
    : quantity_(quantity), least_(-HUGE_VAL), most_(HUGE_VAL) {
    if (source.isMap())
        readMap(source);
    else
        source.as([this](std::string_view text) { readText(text); });
    if (text_.empty())
        source.fail(fmt::format("this sets no limit; write {}", habitsOf(quantity).example));
    if (least_ > most_)
        source.fail(fmt::format("nothing is {}; put the lower limit first", text_));
}

void Range::readText(std::string_view text) {
    text = trim(text);
    for (const std::string_view relation : {">=", "<=", ">", "<"}) {
        if (text.starts_with(relation))
            return addBound(relation, text.substr(relation.size()));
    }
    if (const size_t dots = text.find(".."); dots != std::string_view::npos) {
        if (dots != 0)
            addBound(">=", text.substr(0, dots));
        if (dots + 2 != text.size())
            addBound("<=", text.substr(dots + 2));
        return;
    }
    for (const std::string_view sign : {"+-", "+/-", "±"}) {
        if (const size_t at = text.find(sign); at != std::string_view::npos)
            return setNear(text.substr(0, at), text.substr(at + sign.size()));
    }
    setNear(text, habitsOf(quantity_).tolerance);
}

void Range::readMap(const Yaml& map) {
    map.allowKeys({"min", "max", "above", "below", "near", "within"});
    if (map["near"] || map["within"]) {
        const Yaml within = map["within"];
        const std::string tolerance(within ? within.text() : habitsOf(quantity_).tolerance);
        map.at("near").as([&](std::string_view value) { setNear(value, tolerance); });
    }
    for (const auto& bound : {std::pair("min", ">="), std::pair("above", ">"),
                              std::pair("max", "<="), std::pair("below", "<")}) {
        if (const Yaml limit = map[bound.first])
            limit.as([&](std::string_view value) { addBound(bound.second, value); });
    }
}

void Range::setNear(std::string_view value, std::string_view tolerance) {
    const double middle = parseQuantity(value, quantity_);
    value = trim(value);
    tolerance = trim(tolerance);
    const bool isShare = quantity_ == Quantity::Share || quantity_ == Quantity::Ratio;
    const bool relative = tolerance.ends_with('%') && !isShare;
    // A float variable is not the double that its decimal digits give.
    double margin = middle == std::floor(middle) ? 0 : 1e-6 * std::abs(middle);
    text_ = format(middle);
    if (!tolerance.empty()) {
        margin = relative ? std::abs(middle) * parseQuantity(tolerance, Quantity::Ratio)
                          : parseQuantity(tolerance, quantity_);
        text_ += " +- " + (relative ? std::string(tolerance) : format(margin));
    }
    if (quantity_ == Quantity::Hertz && hertzOfNote(value))
        text_ = fmt::format("{} ({})", value, text_);
    least_ = middle - margin;
    most_ = middle + margin;
}

void Range::addBound(std::string_view relation, std::string_view value) {
    const double limit = parseQuantity(value, quantity_);
    const bool strict = relation.size() == 1;
    const bool lower = relation.front() == '>';
    if (lower)
        least_ = std::max(least_, strict ? std::nextafter(limit, HUGE_VAL) : limit);
    else
        most_ = std::min(most_, strict ? std::nextafter(limit, -HUGE_VAL) : limit);
    constexpr std::array kWords{"at most", "below", "at least", "above"};
    text_ += fmt::format("{}{} {}", text_.empty() ? "" : " and ",
                         kWords.at((lower ? 2 : 0) + (strict ? 1 : 0)), format(limit));
}

} // namespace tonebench
