#include "boards/stk1000/stk1000.h"

#include "boards/stk1000/cabling.h"
#include "boards/stk1000/layout.h"
#include "sim/devices/ap7000/chip/chip.h"
#include "sim/devices/parts/led.h"
#include "sim/kernel/error.h"
#include "sim/rtl/ap7000/twins.h"
#include "sim/runner/programming.h"

namespace tonebench::stk1000 {

namespace {

constexpr uint16_t kElfMachine = 0x18ad;
constexpr uint32_t kMegabyte = 1024 * 1024;
constexpr ap7000::Oscillators kCrystals{{20'000'000}, {12'000'000}, {32'768}};
constexpr unsigned kConsoleUsart = 1;
/// By switch: a major scale from left to right, which leaves SW0 for changing modes.
constexpr std::array kNotes{-1, 71, 69, 67, 65, 64, 62, 60};
/// A user's peripheral has the interrupt and the clock gate of the AC97C, which is not modelled.
constexpr unsigned kSocketGroup = 29;
constexpr unsigned kSocketGate = 10;
/// Estimated: low enough to pass the audio band and to remove a program's offset quickly.
constexpr double kCouplingHertz = 10;

constexpr std::string_view kDrawing =
#include "drawing.inc"
    ;

/// The segments P1 and P2 are two more views of the lowest 512 MB.
uint32_t physical(uint32_t address) {
    return address >> 30 == 2 ? address & lowMask(29) : address;
}

class Stk1000 final : public Board {
public:
    Stk1000(const Cabling& cabling, const EngineOptions& options,
            std::span<const std::string> twins = {})
        : chip_(system_, kCrystals, flash_, sdram_, options,
                ap7000::factoryWithTwins(system_, twins)) {
        for (const PortPin& pin : kPinsHeldLow)
            loads_.emplace_back(net(pin), Drive::PullDown);
        for (size_t i = 0; i < kColumns; ++i) {
            switches_.emplace_back(system_.scheduler(), fmt::format("SW{}", i),
                                   net(cabling.switches[i]), cabling.bounce);
            leds_.emplace_back(system_.scheduler(), fmt::format("LED{}", i), net(cabling.leds[i]),
                               Led::LitWhen::High);
        }
        chip_.peripherals().reset(ap7000::ResetCause::PowerOn);
    }

    System& system() override { return system_; }

    void load(const Image& image) override {
        const std::vector<Segment> segments = image.segmentsAt(0);
        const auto placeOf = [this](const Segment& segment) {
            return system_.bus().memoryAt(physical(segment.address), segment.bytes.size());
        };
        checkFit(image, segments, placeOf, "STK1000",
                 "flash (8 MB at 0), SDRAM (8 MB at 0x10000000) or SRAM (32 KB at 0x24000000)");
        chip_.setStartAddress(startAddress(image, segments));
        copySegments(segments, placeOf);
        chip_.peripherals().reset(ap7000::ResetCause::PowerOn);
    }

    void reset() override { chip_.peripherals().reset(ap7000::ResetCause::External); }

    void setControl(size_t control, double value) override {
        PushSwitch& button = switches_.at(control);
        const bool pressed = value >= 0.5;
        if (pressed && button.drivenByOthers())
            warnOfCabling(button.net());
        button.setPressed(pressed);
    }

    double indicator(size_t indicator) override {
        return leds_.at(indicator).brightness(system_.processor().time());
    }

    /// Firmware that listens on another USART is taken to have the cable there.
    bool sendSerial(uint8_t byte) override {
        for (unsigned i = 0; i < ap7000::Peripherals::kUsarts; ++i) {
            ap7000::Usart& usart =
                chip_.peripherals().usart((kConsoleUsart + i) % ap7000::Peripherals::kUsarts);
            if (usart.listening())
                return usart.receive(byte);
        }
        return false;
    }

    std::optional<Socket> socket() override {
        ap7000::Peripherals& chip = chip_.peripherals();
        const ap7000::InterruptLine line = chip.intc().addLine("VERILOG", kSocketGroup);
        Socket offered{&chip.clocks().pbb[kSocketGate],
                       &chip.busTiming().pbb,
                       [line](bool raised) { line.set(raised); },
                       fmt::format("group {}, line 0 (the AC97C's)", kSocketGroup),
                       {}};
        for (unsigned pin = 0; pin < 8; ++pin)
            offered.pins.push_back(&chip.port('A').net(pin));
        return offered;
    }

private:
    Net& net(PortPin pin) { return chip_.peripherals().port(pin.port).net(pin.pin); }

    void warnOfCabling(const Net& wire) {
        const bool onPortC = wire.name().starts_with("PC");
        system_.diagnostics().warn(
            Blame::Firmware,
            fmt::format("a switch is cabled to {}, which the firmware drives as an output; if it "
                        "expects the cables swapped, use --set switches={} --set leds={}",
                        wire.name(), onPortC ? "PB" : "PC", onPortC ? "PC" : "PB"));
    }

    /// The reset vector if the image fills it; otherwise where a debugger would put the PC.
    uint32_t startAddress(const Image& image, const std::vector<Segment>& segments) {
        const auto isAtReset = [](const Segment& segment) {
            return physical(segment.address) == physical(avr32::kResetAddress);
        };
        if (segments.empty() || std::any_of(segments.begin(), segments.end(), isAtReset))
            return avr32::kResetAddress;
        const uint32_t entry = image.entry.value_or(segments.front().address);
        for (const Segment& segment : segments)
            if (physical(entry) - physical(segment.address) < segment.bytes.size())
                return entry;
        throw InputError("{} has no code at the reset vector, nor at its entry point {:#010x}; "
                         "link it at address 0, or name its entry with the linker's -e",
                         image.path, entry);
    }

    System system_{ByteOrder::Big};
    Memory flash_{system_.savedState(), "flash", 8 * kMegabyte, Memory::Kind::Flash};
    Memory sdram_{system_.savedState(), "SDRAM", 8 * kMegabyte, Memory::Kind::Ram};
    ap7000::Chip chip_;
    std::deque<Pin> loads_;
    std::deque<PushSwitch> switches_;
    std::deque<Led> leds_;
};

} // namespace

BoardInfo describe() {
    BoardInfo info;
    info.name = "stk1000";
    info.title = "Atmel STK1000 (AT32AP7000)";
    info.elfMachine = kElfMachine;
    info.mirrors = {0x8000'0000, 0xa000'0000}; // P1 and P2
    info.couplingHertz = kCouplingHertz;
    info.drawingSvg = kDrawing;
    for (int i = 0; i < static_cast<int>(kColumns); ++i) {
        info.controls.push_back({.name = fmt::format("SW{}", i),
                                 .area = switchArea(i),
                                 .key = std::string(1, switchKey(i)),
                                 .note = kNotes.at(i)});
        info.indicators.push_back(
            {.name = fmt::format("LED{}", i), .area = ledArea(i), .rgb = 0xffb02e});
    }
    info.settings = describeSettings();
    info.create = [](const Settings& settings, const EngineOptions& options) {
        return std::make_unique<Stk1000>(parseCabling(settings), options);
    };
    info.twins = ap7000::twinNames();
    info.createWithTwins = [](const Settings& settings, const EngineOptions& options,
                              const std::vector<std::string>& twins) {
        return std::make_unique<Stk1000>(parseCabling(settings), options, twins);
    };
    return info;
}

} // namespace tonebench::stk1000
