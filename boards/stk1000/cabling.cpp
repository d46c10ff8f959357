#include "boards/stk1000/cabling.h"

#include "sim/devices/ap7000/peripherals.h"
#include "sim/formats/number.h"
#include "sim/kernel/error.h"
#include "sim/runner/run_options.h"

#include <sstream>

namespace tonebench::stk1000 {

namespace {

constexpr Time kUsualBounce = 5 * kMillisecond;

std::string valueOf(const Settings& settings, const std::string& name) {
    if (const auto given = settings.find(name); given != settings.end())
        return given->second;
    for (const SettingInfo& setting : describeSettings())
        if (setting.name == name)
            return setting.defaultValue;
    return {};
}

std::string inCapitals(std::string text) {
    for (char& letter : text)
        letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    return text;
}

/// Reads `PB`, or a list such as `PB8-10,PB13-16,PB30`.
class CableParser {
public:
    CableParser(const Settings& settings, std::string name)
        : name_(std::move(name)), text_(valueOf(settings, name_)) {}

    Cabling::Cable parse() {
        std::string list = inCapitals(text_);
        if (list.size() == 2 && list[0] == 'P')
            list += "0-7";
        std::replace(list.begin(), list.end(), ',', ' ');
        std::istringstream items(list);
        for (std::string item; items >> item;)
            addRange(item);
        if (pins_.size() != kColumns)
            fail(fmt::format("it names {} pins, not {}", pins_.size(), kColumns));
        Cabling::Cable cable;
        std::copy(pins_.begin(), pins_.end(), cable.begin());
        return cable;
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError("cannot use {}={}: {}; give PB, PC or eight pins such as "
                         "PB8-10,PB13-16,PB30",
                         name_, text_, cause);
    }

    /// A bare number stays on the port named before it.
    PortPin parsePin(std::string_view text) {
        const std::string whole(text);
        if (text.size() >= 2 && text[0] == 'P') {
            port_ = text[1];
            text.remove_prefix(2);
        }
        const std::optional<uint32_t> pin = readNumber<uint32_t>(text);
        const auto port = static_cast<size_t>(port_ - 'A');
        if (!pin || port >= ap7000::kPinCounts.size() || *pin >= ap7000::kPinCounts[port])
            fail(fmt::format("the chip has no pin '{}'", whole));
        return {port_, *pin};
    }

    void addRange(std::string_view item) {
        const size_t dash = item.find('-');
        PortPin pin = parsePin(item.substr(0, dash));
        const PortPin last = dash == item.npos ? pin : parsePin(item.substr(dash + 1));
        if (pin.port != last.port)
            fail(fmt::format("the range {} spans two ports", item));
        add(pin);
        while (pin != last) {
            pin.pin = pin.pin < last.pin ? pin.pin + 1 : pin.pin - 1;
            add(pin);
        }
    }

    void add(PortPin pin) {
        if (std::count(pins_.begin(), pins_.end(), pin) != 0)
            fail(fmt::format("it names P{}{} twice", pin.port, pin.pin));
        pins_.push_back(pin);
    }

    std::string name_;
    std::string text_;
    char port_ = 0;
    std::vector<PortPin> pins_;
};

Time parseBounce(const std::string& text) {
    const std::string word = inCapitals(text);
    if (word == "OFF" || word == "FALSE" || word == "NO" || word == "0")
        return 0;
    if (word == "ON" || word == "TRUE" || word == "YES" || word == "1")
        return kUsualBounce;
    try {
        return parseTime(text);
    } catch (const InputError&) {
        throw InputError("cannot use bounce={}; give on, off or a time such as 2ms", text);
    }
}

uint32_t parseSeed(const std::string& text) {
    if (const std::optional<uint32_t> seed = readNumber<uint32_t>(text))
        return *seed;
    throw InputError("cannot use seed={}; give a whole number from 0 to 4294967295", text);
}

} // namespace

std::vector<SettingInfo> describeSettings() {
    return {
        {"switches", "PB", "where SW0 to SW7 lead: PB, PC or pins such as PB8-10,PB13-16,PB30"},
        {"leds", "PC", "where LED0 to LED7 lead, in the same form"},
        {"bounce", "off", "how long a switch chatters: off, on (5ms) or a time"},
        {"seed", "1", "picks the pattern of the chatter"},
    };
}

Cabling parseCabling(const Settings& settings) {
    const Cabling cabling{
        CableParser(settings, "switches").parse(),
        CableParser(settings, "leds").parse(),
        {parseBounce(valueOf(settings, "bounce")), parseSeed(valueOf(settings, "seed"))}};
    for (const PortPin& pin : cabling.switches) {
        if (std::count(cabling.leds.begin(), cabling.leds.end(), pin) != 0)
            throw InputError("a switch and an LED are both on P{}{}; set both cables, as in "
                             "--set switches=PC --set leds=PB",
                             pin.port, pin.pin);
        if (std::count(std::begin(kPinsHeldLow), std::end(kPinsHeldLow), pin) != 0)
            throw InputError("the board holds P{}{} low, so a switch there would always read as "
                             "pressed; choose another pin for switches",
                             pin.port, pin.pin);
    }
    return cabling;
}

} // namespace tonebench::stk1000
