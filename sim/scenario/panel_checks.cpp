#include "sim/analysis/scope.h"
#include "sim/formats/spelling.h"
#include "sim/scenario/check.h"

#include <array>
#include <cmath>

namespace tonebench {
namespace {

/// What Board::indicator() averages over.
constexpr Time kGlance = 20 * kMillisecond;
constexpr double kLeastOn = 0.5;
constexpr double kMostOff = 0.05;

std::optional<bool> wordIn(const Yaml& value, const std::vector<std::string>& offAndOn) {
    if (!value.isScalar() || value.text().empty() ||
        std::isalpha(static_cast<uint8_t>(value.text().front())) == 0)
        return std::nullopt;
    return value.choice("state", offAndOn) % 2 != 0;
}

bool isAs(double share, bool on) {
    return on ? share >= kLeastOn : share < kMostOff;
}

std::string describeLed(double share) {
    if (share == 0 || share == 1)
        return share == 0 ? "off" : "on";
    return fmt::format("lit for {:.0f}% of 20 ms", 100 * share);
}

void readLed(Checks& checks, const Yaml& value, size_t index) {
    const std::string& name = checks.bench.simulation.boardInfo().indicators[index].name;
    const auto share = [&board = checks.bench.simulation.board(), index] {
        return board.indicator(index);
    };
    if (const std::optional<bool> on = wordIn(value, {"off", "on", "false", "true", "no", "yes"})) {
        const auto judge = [share, wanted = *on] {
            return Judgement{isAs(share(), wanted), describeLed(share())};
        };
        checks.holdThroughout(checks.add(value, name, *on ? "on" : "off", judge), kGlance);
    } else if (checks.stretch.kind != Stretch::Kind::Span) {
        checks.addNumber(value, name, Quantity::Share, share);
    } else {
        const auto looks = std::make_shared<std::pair<double, double>>();
        Check& check = checks.addNumber(value, name, Quantity::Share,
                                        [looks] { return looks->first / looks->second; });
        check.longestPiece = kGlance;
        check.begin = [looks] { *looks = {}; };
        check.follow = [looks, share](Time /*from*/, Time /*to*/) {
            *looks = {looks->first + share(), looks->second + 1};
        };
    }
}

void readLit(Checks& checks, const Yaml& value) {
    const Simulation& simulation = checks.bench.simulation;
    std::vector<std::string> names;
    std::vector<size_t> indices;
    for (size_t index = 0; index < simulation.boardInfo().indicators.size(); ++index) {
        const IndicatorInfo& indicator = simulation.boardInfo().indicators[index];
        if (indicator.kind == IndicatorInfo::Kind::Led) {
            names.push_back(indicator.name);
            indices.push_back(index);
        }
    }
    if (value.isNull())
        value.fail("the LEDs are missing; list them, or write [] for none");
    std::vector<bool> wanted(names.size());
    std::string expected;
    for (const Yaml& name : value.items()) {
        const size_t led = name.choice("LED", names);
        wanted[led] = true;
        expected += (expected.empty() ? "" : ", ") + names[led];
    }
    const auto judge = [&board = simulation.board(), names, indices, wanted] {
        bool holds = true;
        std::string lit;
        for (size_t led = 0; led < names.size(); ++led) {
            const double share = board.indicator(indices[led]);
            holds = holds && isAs(share, wanted[led]);
            if (share >= kMostOff)
                lit += (lit.empty() ? "" : ", ") + names[led] +
                       (share < 1 ? fmt::format(" ({:.0f}%)", 100 * share) : "");
        }
        return Judgement{holds, lit.empty() ? "none" : lit};
    };
    checks.holdThroughout(checks.add(value, "lit", expected.empty() ? "none" : expected, judge),
                          kGlance);
}

struct Shape {
    const char* name;
    unsigned segments;
};
/// 6, 7 and 9 are drawn with a tail or without.
constexpr std::array<Shape, 21> kShapes{
    {{"0", 0x3f}, {"1", 0x06}, {"2", 0x5b}, {"3", 0x4f},  {"4", 0x66}, {"5", 0x6d}, {"6", 0x7d},
     {"7", 0x07}, {"8", 0x7f}, {"9", 0x6f}, {"A", 0x77},  {"B", 0x7c}, {"C", 0x39}, {"D", 0x5e},
     {"E", 0x79}, {"F", 0x71}, {"-", 0x40}, {"blank", 0}, {"7", 0x27}, {"9", 0x67}, {"C", 0x58}}};

std::string describeDigit(unsigned segments) {
    for (const Shape& shape : kShapes)
        if (shape.segments == segments)
            return shape.name;
    return fmt::format("segments {:#04x}", segments);
}

void readDigit(Checks& checks, const Yaml& value, size_t index) {
    std::optional<unsigned> exact;
    std::string expected;
    if (value.isMap()) {
        value.allowKeys({"segments"});
        exact = value.at("segments").integer(0, 0x7f);
        expected = describeDigit(*exact);
    } else {
        constexpr size_t kDistinct = 18;
        std::vector<std::string> names;
        for (const Shape& shape : std::span(kShapes).first(kDistinct))
            names.emplace_back(shape.name);
        expected = names[value.choice("digit", names)];
    }
    const auto judge = [&board = checks.bench.simulation.board(), index, exact, expected] {
        const auto segments = static_cast<unsigned>(board.indicator(index));
        const std::string shown = describeDigit(segments);
        return Judgement{exact ? segments == *exact : shown == expected, shown};
    };
    const std::string& name = checks.bench.simulation.boardInfo().indicators[index].name;
    checks.holdThroughout(checks.add(value, name, expected, judge), kGlance);
}

struct PinFigure {
    std::string key;
    Quantity quantity;
    double (*read)(const PinMeasurement&);
};

double ifAny(const PinMeasurement::Spread& spread, double value) {
    return spread.count == 0 ? NAN : value;
}

using Reading = const PinMeasurement&;
const std::vector<PinFigure> kPinFigures{
    {"frequency", Quantity::Hertz, [](Reading pin) { return ifAny(pin.period, pin.hertz()); }},
    {"duty", Quantity::Share, [](Reading pin) { return pin.duty; }},
    {"edges", Quantity::Count, [](Reading pin) { return static_cast<double>(pin.edges); }},
    {"width", Quantity::Seconds,
     [](Reading pin) { return ifAny(pin.highWidth, pin.highWidth.mean); }},
    {"low_width", Quantity::Seconds,
     [](Reading pin) { return ifAny(pin.lowWidth, pin.lowWidth.mean); }},
    {"min_width", Quantity::Seconds,
     [](Reading pin) { return ifAny(pin.highWidth, pin.highWidth.min); }},
    {"max_width", Quantity::Seconds,
     [](Reading pin) { return ifAny(pin.highWidth, pin.highWidth.max); }},
};

void readPin(Checks& checks, const PinTrace& trace, const Yaml& value) {
    const Stretch& stretch = checks.stretch;
    if (!value.isMap()) {
        const bool high = value.choice("level", {"low", "high", "0", "1"}) % 2 != 0;
        checks.add(value, trace.name(), high ? "high" : "low", [&trace, &stretch, high] {
            const bool span = stretch.kind == Stretch::Kind::Span;
            const PinMeasurement pin = trace.measure(span ? stretch.from : stretch.to, stretch.to);
            if (span && pin.edges != 0)
                return Judgement{false, fmt::format("{} edges", pin.edges)};
            const bool level = trace.highAt(stretch.to);
            return Judgement{level == high, level ? "high" : "low"};
        });
        return;
    }
    std::vector<std::string> keys;
    keys.reserve(kPinFigures.size());
    for (const PinFigure& figure : kPinFigures)
        keys.push_back(figure.key);
    value.allowKeys(keys);
    for (const Yaml::Entry& entry : entriesOf(value, "{frequency: 40kHz}")) {
        const PinFigure& figure = kPinFigures[entry.key.choice("key", keys)];
        Check& check = checks.addNumber(
            entry.value, trace.name() + " " + figure.key, figure.quantity,
            [&] { return figure.read(trace.measure(stretch.signalFrom(), stretch.to)); },
            "no whole pulse or period");
        check.judge = [&trace, &stretch, judge = check.judge] {
            return trace.knownFrom() <= stretch.signalFrom()
                       ? judge()
                       : Judgement{false, "more edges than are kept; shorten the stretch"};
        };
    }
}

void readPins(Checks& checks, const Yaml& value) {
    Simulation& simulation = checks.bench.simulation;
    std::vector<std::string> names;
    for (const NamedPin& pin : simulation.system().pins())
        names.push_back(pin.name);
    for (const Yaml::Entry& entry : entriesOf(value, "{PB0: high}")) {
        const NamedPin* pin = simulation.system().findPin(entry.key.text());
        const std::string& name =
            pin != nullptr ? pin->name : names[entry.key.choice("pin", names)];
        readPin(checks, simulation.watchPin(name), entry.value);
    }
}

} // namespace

void addPanelTerms(Terms& terms, const BoardInfo& board) {
    terms.insert(terms.end(), {{"lit", readLit}, {"pins", readPins}});
    for (size_t index = 0; index < board.indicators.size(); ++index) {
        const IndicatorInfo& indicator = board.indicators[index];
        if (indicator.isDisplay())
            continue;
        const auto read = indicator.kind == IndicatorInfo::Kind::Led ? readLed : readDigit;
        terms.push_back(
            {indicator.name,
             [read, index](Checks& checks, const Yaml& value) { read(checks, value, index); },
             true});
    }
}

} // namespace tonebench
