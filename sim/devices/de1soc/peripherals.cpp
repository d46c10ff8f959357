#include "sim/devices/de1soc/peripherals.h"

#include "sim/devices/common/unmodelled_block.h"
#include "sim/devices/de1soc/global_timer.h"
#include "sim/devices/de1soc/ps2_port.h"
#include "sim/devices/de1soc/system_blocks.h"
#include "sim/devices/de1soc/timers.h"
#include "sim/devices/de1soc/timing.h"
#include "sim/kernel/bits.h"

namespace tonebench::de1soc {

namespace {

constexpr uint32_t kKilobyte = 1024;
constexpr uint32_t kFpgaSdram = 0xc000'0000;
constexpr uint32_t kFpgaMemoriesEnd = 0xd000'0000;
constexpr uint32_t kLightweightBridge = 0xff20'0000;
constexpr uint32_t kHpsPeripherals = 0xff40'0000;
constexpr uint32_t kMpcore = 0xfffe'c000;
/// One of the FPGA's lines that the system leaves free.
constexpr unsigned kSocketId = 90;

/// Its status says that the codec has been set up, and that the block is ready.
constexpr Register kAvConfigAtRest[] = {{"STATUS", 4, kNotModelled, 0x102}};

struct Unmodelled {
    const char* name;
    uint32_t base;
    uint32_t size;
    std::span<const Register> registers{};
};

constexpr Unmodelled kUnmodelled[] = {
    {"IRDA", 0xff20'1020, 0x8},
    {"SYSID", 0xff20'2040, 0x8},
    {"AV_CONFIG", 0xff20'3000, 0x10, kAvConfigAtRest},
    {"VIDEO_IN", 0xff20'3060, 0x20},
    {"ADC", 0xff20'4000, 0x20},
    {"EMAC", 0xff70'0000, 0x4000},
    {"SDMMC", 0xff70'4000, 0x1000},
    {"QSPI", 0xff70'5000, 0x1000},
    {"FPGAMGR", 0xff70'6000, 0x1000},
    {"GPIO0", 0xff70'8000, 0x1000},
    {"GPIO2", 0xff70'a000, 0x1000},
    {"L3REGS", 0xff80'0000, 0x8'0000},
    {"USB", 0xffb0'0000, 0x8'0000},
    {"CAN", 0xffc0'0000, 0x2000},
    {"UART", 0xffc0'2000, 0x2000},
    {"I2C", 0xffc0'4000, 0x4000},
    {"SDRAMC", 0xffc2'0000, 0x2'0000},
    {"L4WD", 0xffd0'2000, 0x2000},
    {"CLKMGR", 0xffd0'4000, 0x1000},
    {"SYSMGR", 0xffd0'8000, 0x4000},
    {"DMA", 0xffe0'0000, 0x2000},
    {"SPIM", 0xfff0'0000, 0x2000},
};

} // namespace

/// The bus is searched in order, so what firmware polls comes first.
Peripherals::Peripherals(System& system, const Routes& routes, const AudioPort::Codec& codec,
                         std::function<void(Gic::Request)> onRequest)
    : system_(system), routes_(routes),
      privateClock_(system.scheduler(), "PERIPHCLK", timing::kPrivateTimers),
      fastTimerClock_(system.scheduler(), "l4_sp_clk", timing::kFastHpsTimers),
      slowTimerClock_(system.scheduler(), "osc1_clk", timing::kSlowHpsTimers),
      fpgaClock_(system.scheduler(), "FPGA clock", timing::kFpga),
      boardClock_(system.scheduler(), "CLOCK_50", timing::kBoardClock),
      gic_(system, std::move(onRequest)), video_(system) {
    auto& ps2 = add<Ps2Port>(0xff20'0100, 0x8, "PS2", gic_.line(79, "PS2"));
    keyboard_ = std::make_unique<Ps2Keyboard>(system, [&ps2](uint8_t byte) { ps2.receive(byte); });
    ps2.plugIn([this](uint8_t byte) { keyboard_->command(byte); });
    add<AudioPort>(0xff20'3040, 0x10, codec, gic_.line(78, "AUDIO"));
    addMemories();
    addPorts();
    map(kMpcore + 0x100, 0x100, gic_.cpuInterface());
    map(kMpcore + 0x1000, 0x1000, gic_);
    addTimers();
    map(0xff20'3020, 0x10, video_.pixels());
    map(0xff20'3030, 0x10, video_.characters());
    terminal_ = &add<JtagUart>(0xff20'1000, 0x8, "JTAG_UART", gic_.line(80, "JTAG_UART"));
    add<JtagUart>(0xff20'1008, 0x8, "JTAG_UART2", InterruptLine());
    add<Ps2Port>(0xff20'0108, 0x8, "PS2_DUAL", gic_.line(89, "PS2_DUAL"));
    add<PlainRegisters>(0xff20'3010, 0x4, "RGB_RESAMPLER", resamplerRegisters());
    add<PlainRegisters>(kMpcore, 0x100, "SCU", snoopControlRegisters());
    add<ResetManager>(0xffd0'5000, 0x1000);
    addUnmodelled();
}

template <typename Device, typename... Arguments>
Device& Peripherals::add(uint32_t base, uint32_t size, Arguments&&... arguments) {
    auto device = std::make_unique<Device>(system_, std::forward<Arguments>(arguments)...);
    Device& added = *device;
    owned_.push_back(std::move(device));
    map(base, size, added);
    return added;
}

void Peripherals::map(uint32_t base, uint32_t size, Peripheral& peripheral) {
    system_.bus().map(base, size, peripheral,
                      base >= kMpcore              ? routes_.mpcore
                      : base >= kHpsPeripherals    ? routes_.hps
                      : base >= kLightweightBridge ? routes_.lightweightBridge
                                                   : routes_.fpgaBridge);
    mapped_.push_back(&peripheral);
}

void Peripherals::addMemories() {
    const auto ram = [this](const char* name, uint32_t base, uint32_t size, const WaitStates& way) {
        system_.bus().map(
            base, memories_.emplace_back(system_.savedState(), name, size, Memory::Kind::Ram), way);
    };
    const auto inFpga = [&](const char* name, uint32_t base, uint32_t size, uint32_t next) {
        ram(name, base, size, routes_.fpgaBridge);
        add<Vacancy>(base + size, next - base - size);
    };
    ram("DDR", 0, kDdrBytes, routes_.ddr);
    ram("on-chip RAM", 0xffff'0000, 64 * kKilobyte, routes_.onChipRam);
    inFpga("pixel buffer", Video::kPixelBuffer, 256 * kKilobyte, Video::kCharacterBuffer);
    inFpga("character buffer", Video::kCharacterBuffer, 8 * kKilobyte, kFpgaMemoriesEnd);
    inFpga("SDRAM", kFpgaSdram, 64 * kKilobyte * kKilobyte, Video::kPixelBuffer);
}

void Peripherals::addPorts() {
    using Kind = ParallelPort::Kind;
    const auto port = [this](uint32_t base, const char* name, const ParallelPort::Wiring& wiring) {
        ParallelPort& added = add<ParallelPort>(base, 0x10, name, wiring);
        for (unsigned bit = 0; bit < wiring.width && !wiring.prefix.empty(); ++bit)
            system_.addPin(added.net(bit).name(), added.net(bit));
        return &added;
    };
    switches_ = port(0xff20'0040, "SW", {Kind::Input, 10, "SW"});
    keys_ = port(0xff20'0050, "KEY", {Kind::Buttons, 4, "KEY", gic_.line(73, "KEY")});
    leds_ = port(0xff20'0000, "LEDR", {Kind::Output, 10, "LEDR"});
    digits_ = {port(0xff20'0020, "HEX3_HEX0", {Kind::Output, 32}),
               port(0xff20'0030, "HEX5_HEX4", {Kind::Output, 16})};
    header_ = port(0xff20'0060, "JP1", {Kind::Bidirectional, 32, "JP1_D", gic_.line(83, "JP1")});
    port(0xff20'0070, "JP2", {Kind::Bidirectional, 32, "JP2_D", gic_.line(84, "JP2")});
    hpsPort_ = &add<ParallelPort>(0xff70'9000, 0x1000, "GPIO1",
                                  ParallelPort::Wiring{Kind::Hps, 29, "GPIO1_"});
    system_.addPin("HPS_LED", hpsPort_->net(kHpsLedBit));
    system_.addPin("HPS_KEY", hpsPort_->net(kHpsKeyBit));
}

void Peripherals::addTimers() {
    const auto hps = [this](uint32_t base, unsigned number, Clock& clock) {
        const std::string name = "HPS_TIMER" + std::to_string(number);
        add<HpsTimer>(base, 0x1000, name, clock, gic_.line(199 + number, name));
    };
    hps(0xffc0'8000, 0, fastTimerClock_);
    hps(0xffc0'9000, 1, fastTimerClock_);
    hps(0xffd0'0000, 2, slowTimerClock_);
    hps(0xffd0'1000, 3, slowTimerClock_);
    add<GlobalTimer>(kMpcore + 0x200, 0x100, privateClock_, gic_.line(27, "GLOBAL_TIMER"));
    add<PrivateTimer>(kMpcore + 0x600, 0x20, "PRIVATE_TIMER", privateClock_,
                      gic_.line(29, "PRIVATE_TIMER"));
    add<PrivateTimer>(kMpcore + 0x620, 0x20, "WATCHDOG", privateClock_, gic_.line(30, "WATCHDOG"));
    add<IntervalTimer>(0xff20'2000, 0x20, "TIMER", fpgaClock_, gic_.line(72, "TIMER"));
    add<IntervalTimer>(0xff20'2020, 0x20, "TIMER2", fpgaClock_, gic_.line(74, "TIMER2"));
}

void Peripherals::addUnmodelled() {
    for (const Unmodelled& block : kUnmodelled)
        add<UnmodelledBlock>(block.base, block.size, block.name, block.registers);
}

void Peripherals::reset() {
    keyboard_->reset();
    for (Peripheral* peripheral : mapped_)
        peripheral->reset();
}

uint32_t Peripherals::segments(unsigned digit) const {
    return bitField(digits_.at(digit / 4)->output(), digit % 4 * 8, 7);
}

Socket Peripherals::socket() {
    Socket socket;
    socket.clock = &boardClock_;
    socket.waitStates = &routes_.lightweightBridge;
    socket.setInterrupt = [line = gic_.line(kSocketId, "VERILOG")](bool raised) {
        line.set(raised);
    };
    socket.interruptName = "GIC ID " + std::to_string(kSocketId);
    for (unsigned bit = 0; bit < 8; ++bit)
        socket.pins.push_back(&header_->net(bit));
    return socket;
}

} // namespace tonebench::de1soc
