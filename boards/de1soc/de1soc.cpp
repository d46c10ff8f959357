#include "boards/de1soc/de1soc.h"

#include "boards/de1soc/layout.h"
#include "boards/de1soc/program.h"
#include "sim/cpu/arm/cortex_a9/cpu.h"
#include "sim/devices/de1soc/peripherals.h"
#include "sim/devices/de1soc/timing.h"
#include "sim/devices/parts/led.h"
#include "sim/devices/parts/push_switch.h"
#include "sim/kernel/bits.h"
#include "sim/kernel/error.h"
#include "sim/runner/programming.h"

#include <charconv>
#include <cmath>

#include <elf.h>

namespace tonebench::de1soc {

namespace {

/// Estimated: low enough to pass the audio band and to remove a program's offset quickly.
constexpr double kCouplingHertz = 10;
/// For programs that set no stack pointer: where the Monitor Program's C start-up puts it.
constexpr uint32_t kStackTop = kDdrBytes - 8;

Routes routes() {
    using cortex_a9::Route;
    using cortex_a9::waitStatesOf;
    return {waitStatesOf(Route::Ddr),
            waitStatesOf(Route::OnChipRam),
            waitStatesOf(Route::Private),
            waitStatesOf(Route::HpsPeripheral),
            waitStatesOf(Route::LightweightBridge),
            waitStatesOf(Route::FpgaBridge)};
}

struct NumberSetting {
    const char* name;
    double usual;
    double least;
    double most;
    std::string_view unit; ///< In lower case. It may be typed after the number, with k ahead of it.
    const char* wanted;
};

constexpr NumberSetting kRate{"audio_rate", 48'000, 8'000,
                              96'000,       "hz",   "a rate from 8000 to 96000, such as 48kHz"};
constexpr NumberSetting kGain{"audio_gain", 0, 0, 48, "db", "decibels from 0 to 48"};

double valueOf(const Settings& settings, const NumberSetting& setting) {
    const auto found = settings.find(setting.name);
    if (found == settings.end())
        return setting.usual;
    std::string text;
    for (const unsigned char letter : found->second)
        if (std::isspace(letter) == 0)
            text += static_cast<char>(std::tolower(letter));
    double value = NAN;
    const char* end = text.data() + text.size();
    std::string_view rest(std::from_chars(text.data(), end, value).ptr, end);
    if (rest.starts_with('k')) {
        value *= 1000;
        rest.remove_prefix(1);
    }
    if ((rest.empty() || rest == setting.unit) && value >= setting.least && value <= setting.most)
        return value;
    throw InputError("the setting {} cannot be '{}'; give {}", setting.name, found->second,
                     setting.wanted);
}

AudioPort::Codec codecOf(const Settings& settings) {
    return {{static_cast<uint64_t>(std::lround(valueOf(settings, kRate)))},
            static_cast<float>(std::pow(10, valueOf(settings, kGain) / 20))};
}

class De1Soc final : public Board {
public:
    De1Soc(const AudioPort::Codec& codec, const EngineOptions& options)
        : cpu_(system_, cpuClock_, options),
          computer_(system_, routes(), codec, [this](Gic::Request request) {
              cpu_.setIrq(request.irq, request.source);
              cpu_.setFiq(request.fiq, request.source);
          }) {
        for (unsigned n = 0; n < kButtons - kSwitches; ++n) {
            slides_.emplace_back(computer_.switches().net(n), Drive::Low);
            addLed(computer_.leds().net(n));
        }
        for (unsigned n = 0; n < kHpsButton - kButtons; ++n)
            addButton(computer_.keys().net(n));
        addButton(computer_.hpsPort().net(kHpsKeyBit));
        addLed(computer_.hpsPort().net(kHpsLedBit));
        computer_.reset();
    }

    System& system() override { return system_; }

    void load(const Image& image) override {
        checkFit(
            image, image.segments, places(), "DE1-SoC",
            "DDR (1 GB at 0), SDRAM (64 MB at 0xc0000000) or on-chip RAM (64 KB at 0xffff0000)");
        cpu_.setStart(entryOf(image), kStackTop);
        program_ = image.segments;
        reset();
    }

    /// The board has no flash to start from, so the program is downloaded again.
    void reset() override {
        copySegments(program_, places());
        computer_.reset();
        cpu_.codeChanged();
        cpu_.reset();
    }

    void setControl(size_t control, double value) override {
        const bool on = value >= 0.5;
        if (control >= kKeyboard)
            computer_.keyboard().setKey(control - kKeyboard, on);
        else if (control >= kButtons)
            buttons_.at(control - kButtons).setPressed(on);
        else
            slides_.at(control).set(on ? Drive::High : Drive::Low);
    }

    double indicator(size_t indicator) override {
        if (indicator >= kLockLights)
            return bitField(computer_.keyboard().lights(), indicator - kLockLights, 1);
        if (indicator >= kDigits && indicator < kScreen)
            return computer_.segments(indicator - kDigits);
        const Led& led = indicator == kHpsLed ? leds_.back() : leds_.at(indicator);
        return led.brightness(system_.processor().time());
    }

    Picture picture(size_t /*indicator*/) override {
        return {Video::kWidth, Video::kHeight, computer_.video().frame()};
    }

    bool sendSerial(uint8_t byte) override { return computer_.terminal().receive(byte); }
    std::optional<Socket> socket() override { return computer_.socket(); }

private:
    void addLed(Net& net) {
        leds_.emplace_back(system_.scheduler(), net.name() + " LED", net, Led::LitWhen::High);
    }

    /// The board debounces its buttons.
    void addButton(Net& net) {
        pullUps_.emplace_back(net, Drive::PullUp);
        buttons_.emplace_back(system_.scheduler(), net.name() + " button", net);
    }

    PlaceOfSegment places() {
        return [this](const Segment& segment) {
            return system_.bus().memoryAt(segment.address, segment.bytes.size());
        };
    }

    System system_{ByteOrder::Little};
    Clock cpuClock_{system_.scheduler(), "CPU clock", timing::kCpu};
    cortex_a9::Cpu cpu_;
    Peripherals computer_;
    std::deque<Pin> slides_;
    std::deque<Pin> pullUps_;
    std::deque<PushSwitch> buttons_;
    std::deque<Led> leds_;
    std::vector<Segment> program_;
};

} // namespace

BoardInfo describe() {
    BoardInfo info;
    static_cast<Panel&>(info) = layOut();
    info.name = "de1soc";
    info.title = "Terasic DE1-SoC (Cyclone V, Cortex-A9)";
    info.elfMachine = EM_ARM;
    info.couplingHertz = kCouplingHertz;
    info.settings = {
        {kRate.name, "48000", "the codec's samples a second: newer systems have 8000"},
        {kGain.name, "0", "decibels of gain, up to 48, for programs that use few of the 32 bits"},
    };
    info.gainSetting = kGain.name;
    info.recognizes = holdsArmCode;
    info.create = [](const Settings& settings, const EngineOptions& options) {
        return std::make_unique<De1Soc>(codecOf(settings), options);
    };
    return info;
}

} // namespace tonebench::de1soc
