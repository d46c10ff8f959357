#include "boards/psoc4/psoc4.h"

#include "boards/psoc4/design_file.h"
#include "boards/psoc4/images.h"
#include "sim/devices/parts/led.h"
#include "sim/devices/parts/push_switch.h"
#include "sim/devices/psoc4/chip/chip.h"
#include "sim/devices/psoc4/timing.h"
#include "sim/formats/input_file.h"
#include "sim/formats/number.h"
#include "sim/formats/spelling.h"
#include "sim/formats/yaml.h"
#include "sim/rtl/psoc4/twins.h"
#include "sim/runner/companion.h"
#include "sim/runner/programming.h"

#include <cmath>

#include <elf.h>

namespace tonebench::psoc4 {

namespace {

/// The kit has no audio output. Ours is 1 kilohm into 15 nF, then 10 uF into 1.5 kilohms.
constexpr double kTrebleHertz = 10'600;
constexpr double kCouplingHertz = 10;
constexpr PinId kAudioPin{0, 0};
constexpr PinId kSwitchPin{2, 7};
constexpr double kMostClockError = 20;

struct Colour {
    const char* name;
    PinId pin;
    uint32_t rgb;
};
constexpr Colour kColours[] = {
    {"LED_RED", {2, 6}, 0xff3b30}, {"LED_GREEN", {3, 6}, 0x35e05a}, {"LED_BLUE", {3, 7}, 0x3f8cff}};

constexpr std::string_view kDrawing =
#include "drawing.inc"
    ;

struct Options {
    std::string design; ///< Empty for the one beside the image.
    std::optional<PinId> audio;
    int clockError = 0; ///< In parts of 10,000.
    PwmMaker makePwm = makePwmModel;
    bool twin = false; ///< Whether that makes the Verilog twin.
};

int parseClockError(const std::string& text) {
    const std::string_view digits = withoutPlus(text);
    const auto percent = readNumber<double>(digits.substr(0, digits.find_last_not_of("% ") + 1));
    if (!percent || !(std::abs(*percent) <= kMostClockError))
        throw InputError("the setting clock_error cannot be {}; give a percentage from -{} to {}, "
                         "such as -2 or 0.5%",
                         quotedText(text), kMostClockError, kMostClockError);
    return static_cast<int>(std::lround(*percent * 100));
}

Options parse(const Settings& settings) {
    Options options;
    for (const auto& [name, value] : settings) {
        if (name == "clock_error")
            options.clockError = parseClockError(value);
        else if (value.empty() || sameName(value, "auto"))
            continue;
        else if (name == "design")
            options.design = value;
        else if (name == "audio")
            options.audio = parsePin(value);
    }
    return options;
}

class PioneerKit final : public BoardWithCompanion {
public:
    PioneerKit(Options options, const EngineOptions& engine)
        : options_(std::move(options)), chip_(system_, engine, options_.clockError),
          switch_(system_.scheduler(), "SW2", peripherals().net(kSwitchPin)) {
        for (const Colour& colour : kColours)
            leds_.emplace_back(system_.scheduler(), colour.name, peripherals().net(colour.pin),
                               Led::LitWhen::Low);
    }

    System& system() override { return system_; }

    Companion readCompanion(const Image& image) const override {
        const std::string path =
            options_.design.empty() ? designBeside(image.path) : options_.design;
        if (path.empty() || sameName(path, "none"))
            return {};
        return {path, readTextFile(path, Yaml::kMostBytes)};
    }

    void loadWith(const Image& image, const Companion& design) override {
        const Model& model = modelFor(image);
        const Design wiring = designFor(image, design);
        peripherals().fit(model, wiring, options_.makePwm);
        const std::vector<Segment> segments = programOf(image);
        const auto placeOf = [this](const Segment& segment) {
            return system_.bus().memoryAt(segment.address, segment.bytes.size());
        };
        checkFit(image, segments, placeOf, model.name,
                 fmt::format("flash ({} KB at 0) and SRAM ({} KB at 0x20000000)",
                             model.flashBytes >> 10, model.sramBytes >> 10));
        copySegments(segments, placeOf);
        reset();
        const auto hasSelector = [](const Design::Pwm& pwm) { return pwm.selector.has_value(); };
        if (options_.twin && std::none_of(wiring.pwms.begin(), wiring.pwms.end(), hasSelector))
            system_.diagnostics().warn(
                Blame::NotModelled,
                fmt::format("a Verilog twin for this design: it has no PWM with a selector, so "
                            "--rtl {} changes nothing",
                            kPwmTwin));
    }

    void reset() override { peripherals().reset(ResetCause::External); }

    void setControl(size_t /*control*/, double value) override { switch_.setPressed(value >= 0.5); }

    double indicator(size_t indicator) override {
        return leds_.at(indicator).brightness(system_.processor().time());
    }

    /// Firmware that listens on other pins than the kit's is taken to have the cable there.
    bool sendSerial(uint8_t byte) override {
        for (unsigned number = 0; number < kSerialBlocks; ++number)
            if (Scb& block = peripherals().serialBlock(number); block.listening())
                return block.receive(byte);
        return false;
    }

    std::optional<Socket> socket() override {
        Socket offer{&peripherals().clocks().system(),
                     &timing::kRegisters,
                     [this](bool raised) { chip_.setInterruptLine(Chip::kSpareIrq, raised); },
                     fmt::format("IRQ {}", Chip::kSpareIrq),
                     {}};
        for (const unsigned port : {1, 3})
            for (unsigned pin = 0; pin < 4; ++pin)
                offer.pins.push_back(&peripherals().net({port, pin}));
        return offer;
    }

private:
    Peripherals& peripherals() { return chip_.peripherals(); }

    Design designFor(const Image& image, const Companion& file) const {
        Design design;
        if (!file.path.empty())
            design = parseDesign(Yaml::parse(file.text, file.path), image);
        if (options_.audio || design.audio.empty())
            design.audio = {options_.audio.value_or(kAudioPin)};
        return design;
    }

    Options options_;
    System system_{ByteOrder::Little};
    Chip chip_;
    PushSwitch switch_;
    std::deque<Led> leds_;
};

} // namespace

BoardInfo describe() {
    BoardInfo info;
    info.name = "psoc4";
    info.title = "PSoC 4 BLE Pioneer Kit (CY8C4247)";
    info.elfMachine = EM_ARM;
    info.couplingHertz = kCouplingHertz;
    info.trebleHertz = kTrebleHertz;
    info.drawingSvg = kDrawing;
    info.controls = {{.name = "SW2", .area = {494, 292, 52, 52}, .key = "A"}};
    for (size_t index = 0; index < std::size(kColours); ++index)
        info.indicators.push_back({.name = kColours[index].name,
                                   .area = {322.0 + 46 * index, 309, 26, 18},
                                   .rgb = kColours[index].rgb});
    info.settings = {
        {"design", "auto",
         "the design file: by default NAME.design.yaml or design.yaml beside the image"},
        {"clock_error", "0", "how many percent the main oscillator runs fast, such as -2"},
        {"audio", "auto",
         "the pin with the RC filter and the jack: by default the design's, or P0.0"},
    };
    info.jackPinSetting = "audio";
    info.recognizes = hasOurVectors;
    info.create = [](const Settings& settings, const EngineOptions& engine) {
        return std::make_unique<PioneerKit>(parse(settings), engine);
    };
    info.twins = {std::string(kPwmTwin)};
    info.createWithTwins = [](const Settings& settings, const EngineOptions& engine,
                              const std::vector<std::string>& twins) {
        Options options = parse(settings);
        options.twin = !twins.empty();
        if (options.twin)
            options.makePwm = pwmTwinMaker();
        return std::make_unique<PioneerKit>(options, engine);
    };
    return info;
}

} // namespace tonebench::psoc4
