#include "boards/psoc4/design_file.h"

#include "boards/psoc4/images.h"
#include "sim/formats/spelling.h"
#include "sim/formats/yaml.h"
#include "sim/runner/companion.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

namespace tonebench::psoc4 {

namespace {

constexpr size_t kLongestName = 64;
/// The last line is kept for a Verilog peripheral.
constexpr unsigned kLastIrq = kIrqCount - 2;

enum Type : size_t { kPwm, kControl, kStatus };
/// What a block has one of.
enum Resource : size_t { kDatapath, kControlRegister, kStatusRegister };
constexpr const char* kResourceNames[] = {"datapath", "control register", "status register"};

std::optional<PinId> pinNamed(std::string_view text) {
    for (unsigned port = 0; port < kPorts; ++port)
        for (unsigned pin = 0; pin < pinsOf(port); ++pin)
            if (sameName(text, PinId{port, pin}.name()) ||
                sameName(text, fmt::format("P{}[{}]", port, pin)))
                return PinId{port, pin};
    return std::nullopt;
}

bool isIdentifier(std::string_view name) {
    const auto isLetter = [](unsigned char letter) { return std::isalpha(letter) != 0; };
    const auto isPart = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_';
    };
    return !name.empty() && name.size() <= kLongestName && isLetter(name[0]) &&
           std::all_of(name.begin(), name.end(), isPart);
}

bool isTaken(const std::string& name) {
    const std::string stem = name.substr(0, name.size() - 1);
    return std::isdigit(name.back()) != 0 && (sameName(stem, "P") || sameName(stem, "TCPWM") ||
                                              sameName(stem, "SCB") || sameName(stem, "GPIO"));
}

class Reader {
public:
    explicit Reader(const Image& image) : image_(image) {
        for (unsigned number = 0; number < kCounters; ++number)
            offer(fmt::format("TCPWM{}", number), {"line", "line_n", "interrupt"});
        for (unsigned number = 0; number < kSerialBlocks; ++number)
            offer(fmt::format("SCB{}", number), {"tx", "interrupt"});
        for (unsigned number = 0; number < kPorts; ++number)
            offer(fmt::format("GPIO{}", number), {"interrupt"});
    }

    Design read(const Yaml& file) {
        file.allowKeys({"version", "components", "pins", "interrupts", "audio"});
        if (const Yaml version = file["version"]; version && version.text() != "1")
            version.fail("this version of the format is not known; write 1, or update Tonebench");
        readComponents(file["components"]);
        readPins(file["pins"]);
        for (size_t index = 0; index < design_.statuses.size(); ++index)
            readInputs(design_.statuses[index], statusNodes_[index]);
        for (const Yaml::Entry& entry : file["interrupts"].entries())
            if (!design_.interrupts.emplace(irqOf(entry.key), sourceOf(entry.value)).second)
                entry.key.fail("this interrupt is connected twice; remove one");
        for (const Yaml& pin : file["audio"].items())
            design_.audio.push_back(pinOf(pin));
        if (design_.audio.size() > 2 ||
            (design_.audio.size() == 2 && design_.audio[0] == design_.audio[1]))
            file["audio"].fail("'audio' takes one pin, or two different ones as [left, right]");
        return design_;
    }

private:
    void offer(const std::string& component, std::initializer_list<std::string_view> outputs) {
        for (const std::string_view output : outputs)
            signals_.push_back(fmt::format("{}.{}", component, output));
    }

    static size_t typeOf(const Yaml& component) {
        return component.at("type").choice("type of component", {"pwm", "control", "status"});
    }

    void readComponents(const Yaml& components) {
        std::vector<std::string> names;
        std::set<size_t> selectors;
        for (const Yaml::Entry& entry : components.entries()) {
            const std::string& name = entry.key.text();
            if (!isIdentifier(name))
                entry.key.fail(
                    fmt::format("{} cannot name a component; use up to {} letters, digits "
                                "and underscores, starting with a letter",
                                quotedText(name), kLongestName));
            const auto isSame = [&name](const std::string& other) { return sameName(name, other); };
            if (isTaken(name) || std::any_of(names.begin(), names.end(), isSame))
                entry.key.fail(fmt::format("the name '{}' is taken; choose another", name));
            if (names.size() == 3 * kUdbs)
                entry.key.fail("the chip's four digital blocks cannot hold so many components");
            names.push_back(name);
        }
        for (const Yaml::Entry& entry : components.entries()) {
            const Yaml selector = typeOf(entry.value) == kPwm ? entry.value["selector"] : Yaml{};
            if (selector && !selectors.insert(selector.choice("component", names)).second)
                selector.fail("two PWMs cannot share a selector; give each its own");
        }
        for (size_t index = 0; index < names.size(); ++index) {
            const Yaml& node = components.entries()[index].value;
            if (selectors.contains(index)) {
                if (typeOf(node) != kPwm || node["clock"] || node["selector"] || node["bits"])
                    node.fail(
                        fmt::format("'{}' is a selector, so it must be a pwm with no 'clock', "
                                    "'bits' or 'selector' of its own",
                                    names[index]));
                node.allowKeys({"type", "udb"});
            } else if (typeOf(node) == kPwm) {
                addPwm(names[index], node, components, names);
            } else if (typeOf(node) == kControl) {
                addControl(names[index], node);
            } else {
                addStatus(names[index], node);
            }
        }
    }

    void addPwm(const std::string& name, const Yaml& node, const Yaml& components,
                const std::vector<std::string>& names) {
        node.allowKeys({"type", "udb", "bits", "clock", "selector"});
        const bool wide = node["bits"]
                              ? node["bits"].choice("number of bits", {"8", "16"}) == 1
                              : symbolOf(name, "_PWMUDB_sP16_pwmdp_u0__A0_REG").has_value();
        Design::Pwm pwm{placementOf(name, node, wide), wide ? 16U : 8U,
                        dividerOf(node.at("clock"))};
        if (const Yaml selector = node["selector"]) {
            if (wide)
                selector.fail("a selector extends a PWM of 8 bits; remove it, or 'bits: 16'");
            const size_t index = selector.choice("component", names);
            pwm.selector = placementOf(names[index], components.entries()[index].value, false);
            offer(names[index], {"pwm"});
        }
        offer(name, {"pwm", "pwm1", "pwm2", "tc"});
        if (pwm.status)
            offer(name, {"interrupt"});
        design_.pwms.push_back(pwm);
    }

    void addControl(const std::string& name, const Yaml& node) {
        node.allowKeys({"type", "udb"});
        const unsigned udb =
            blockOf(name, node, node["udb"],
                    {"_Sync_ctrl_reg__CONTROL_REG", "_Async_ctrl_reg__CONTROL_REG"});
        design_.controls.push_back({name, take(kControlRegister, udb, name, node)});
        offer(name, {"0", "1", "2", "3", "4", "5", "6", "7"});
    }

    void addStatus(const std::string& name, const Yaml& node) {
        node.allowKeys({"type", "udb", "inputs", "sticky"});
        const unsigned udb = blockOf(name, node, node["udb"],
                                     {"_sts_sts_reg__STATUS_REG", "_sts_intr_sts_reg__STATUS_REG"});
        Design::Status status{name, take(kStatusRegister, udb, name, node)};
        for (const Yaml& bit : node["sticky"].items())
            status.sticky |= 1U << bit.integer(0, 7);
        design_.statuses.push_back(status);
        statusNodes_.push_back(node);
        offer(name, {"interrupt"});
    }

    Design::Placement placementOf(const std::string& name, const Yaml& node, bool wide) {
        const Yaml udb = node["udb"];
        const bool isSplit = udb && udb.isMap();
        if (isSplit)
            udb.allowKeys({"datapath", "control", "status"});
        const auto partOf = [&](const char* key) { return isSplit ? udb[key] : udb; };
        constexpr const char* kStatusSymbol = "_PWMUDB_genblk8_stsreg__STATUS_REG";

        Design::Placement placement{name};
        placement.datapath =
            blockOf(name, node, partOf("datapath"),
                    {"_PWMUDB_sP8_pwmdp_u0__A0_REG", "_PWMUDB_sP16_pwmdp_u0__A0_REG"});
        take(kDatapath, placement.datapath, name, node);
        if (wide)
            take(kDatapath, placement.datapath + 1, name, node);
        placement.control =
            blockOf(name, node, partOf("control"), {"_PWMUDB_genblk1_ctrlreg__CONTROL_REG"});
        take(kControlRegister, placement.control, name, node);
        if (partOf("status") || symbolOf(name, kStatusSymbol))
            placement.status =
                take(kStatusRegister, blockOf(name, node, partOf("status"), {kStatusSymbol}), name,
                     node);
        return placement;
    }

    std::optional<uint32_t> symbolOf(const std::string& component, const char* ending) const {
        return fitterValue(image_, component + ending);
    }

    unsigned blockOf(const std::string& name, const Yaml& component, const Yaml& given,
                     std::initializer_list<const char*> endings) const {
        if (given)
            return given.integer(0, kUdbs - 1);
        for (const char* ending : endings)
            if (const std::optional<uint32_t> address = symbolOf(name, ending))
                return *address % 16;
        component.fail(fmt::format("the image has no symbol {}{} to say where '{}' lies; give its "
                                   "block as 'udb', or use the ELF file and PSoC Creator's name",
                                   name, *endings.begin(), name));
    }

    unsigned take(Resource resource, unsigned udb, const std::string& name, const Yaml& node) {
        if (udb >= kUdbs)
            node.fail(fmt::format("'{}' needs block {}, but the last is {}; give a lower 'udb'",
                                  name, udb, kUdbs - 1));
        std::string& owner = owners_[resource][udb];
        if (!owner.empty())
            node.fail(
                fmt::format("'{}' needs the {} of block {}, which '{}' has; give another 'udb'",
                            name, kResourceNames[resource], udb, owner));
        owner = name;
        return udb;
    }

    std::optional<unsigned> dividerOf(const Yaml& clock) const {
        constexpr uint32_t kFirstWhole = 0x40;
        constexpr uint32_t kFirstFractional = 0x80;
        if (const std::optional<uint32_t> id = symbolOf(clock.text(), "__DIV_ID")) {
            const uint32_t number = *id >= kFirstFractional ? *id - kFirstFractional + kDividers - 2
                                                            : *id - kFirstWhole;
            if (number < kDividers)
                return number;
        }
        std::vector<std::string> names;
        for (unsigned number = 0; number < kDividers; ++number)
            names.push_back(fmt::format("DIV{}", number));
        names.emplace_back("HFCLK");
        const size_t index = clock.choice("clock", names);
        return index < kDividers ? std::optional<unsigned>(index) : std::nullopt;
    }

    std::optional<PinId> findPin(const std::string& name) const {
        const std::optional<uint32_t> port = symbolOf(name, "__0__PORT");
        const std::optional<uint32_t> pin = symbolOf(name, "__0__SHIFT");
        if (port && pin && *port < kPorts && *pin < pinsOf(*port))
            return PinId{*port, *pin};
        return pinNamed(name);
    }

    PinId pinOf(const Yaml& node) const {
        const std::optional<PinId> pin = findPin(node.text());
        return pin ? *pin : node.as(parsePin);
    }

    unsigned irqOf(const Yaml& node) const {
        const std::optional<uint32_t> number = symbolOf(node.text(), "__INTC_NUMBER");
        if (number && *number <= kLastIrq)
            return *number;
        if (isIdentifier(node.text()))
            node.fail(
                fmt::format("the image names no interrupt '{}'; give its number, from 0 to {}",
                            node.text(), kLastIrq));
        return node.integer(0, kLastIrq);
    }

    void readPins(const Yaml& pins) {
        for (const Yaml::Entry& entry : pins.entries()) {
            const PinId pin = pinOf(entry.key);
            if (isDriven(pin))
                entry.key.fail(fmt::format("{} is connected twice; remove one", pin.name()));
            design_.pins.emplace_back(pin, Design::Source{});
        }
        for (size_t index = 0; index < design_.pins.size(); ++index)
            design_.pins[index].second = sourceOf(pins.entries()[index].value);
    }

    bool isDriven(PinId pin) const {
        return std::any_of(design_.pins.begin(), design_.pins.end(),
                           [pin](const auto& driven) { return driven.first == pin; });
    }

    void readInputs(Design::Status& status, const Yaml& node) {
        for (const Yaml::Entry& entry : node["inputs"].entries()) {
            const Design::Source source = sourceOf(entry.value);
            for (const Design::Status& other : design_.statuses)
                if (source.name == other.name + ".interrupt")
                    entry.value.fail("a status register cannot feed one; use its input instead");
            if (!status.inputs.emplace(entry.key.integer(0, 7), source).second)
                entry.key.fail("this bit is connected twice; remove one");
        }
    }

    Design::Source sourceOf(const Yaml& node) {
        constexpr std::string_view kNot = "not ";
        std::string name = node.text();
        const bool inverted = sameName(name.substr(0, kNot.size()), kNot);
        if (inverted)
            name.erase(0, name.find_first_not_of(' ', kNot.size()));

        if (const std::optional<PinId> pin = findPin(name)) {
            if (isDriven(*pin))
                node.fail(fmt::format(
                    "{} is an output of the design; name the signal that drives it", pin->name()));
            design_.inputPins.push_back(*pin);
            return {pin->name(), inverted};
        }
        const size_t dot = std::min(name.find('.'), name.size());
        if (const auto counter = symbolOf(name.substr(0, dot), "_cy_m0s8_tcpwm_1__TCPWM_NUMBER"))
            name.replace(0, dot, fmt::format("TCPWM{}", *counter));
        for (const std::string& signal : signals_)
            if (sameName(name, signal))
                return {signal, inverted};
        for (const Design::Pwm& pwm : design_.pwms)
            if (sameName(name, pwm.name + ".interrupt"))
                node.fail(fmt::format("'{0}' has no status register to interrupt with; give it one "
                                      "under 'udb', or use {0}.tc",
                                      pwm.name));
        node.fail(fmt::format("there is no signal {}; {}", quotedText(name),
                              suggestName(name, signals_)));
    }

    const Image& image_;
    Design design_;
    std::vector<std::string> signals_;
    std::vector<Yaml> statusNodes_;
    std::array<std::array<std::string, kUdbs>, 3> owners_;
};

} // namespace

PinId parsePin(std::string_view text) {
    if (const std::optional<PinId> pin = pinNamed(text))
        return *pin;
    throw InputError("there is no pin {}; the chip has P0.0 to P3.7, and pins 0 and 1 of P4 to P6",
                     quotedText(text));
}

std::string designBeside(const std::string& imagePath) {
    for (const std::filesystem::path& path : usualCompanionsOf(imagePath))
        if (std::error_code error; !imagePath.empty() && std::filesystem::exists(path, error))
            return path;
    return {};
}

Design parseDesign(const Yaml& file, const Image& image) {
    return Reader(image).read(file);
}

} // namespace tonebench::psoc4
