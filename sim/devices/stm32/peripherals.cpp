#include "sim/devices/stm32/peripherals.h"

#include "sim/devices/common/unmodelled_block.h"
#include "sim/devices/stm32/memory_map.h"
#include "sim/devices/stm32/timing.h"

namespace tonebench::stm32 {

namespace {

constexpr uint32_t kApb1Base = 0x40000000;
constexpr uint32_t kApb2Base = 0x40010000;
constexpr uint32_t kAhbBase = 0x40020000;
constexpr uint32_t kFactoryBase = 0x1fff7000; ///< With the OTP area and the option bytes.
constexpr uint32_t kFactoryBytes = 0xc00;

constexpr TimerKind kTimers[] = {
    {"TIM1", 0x40012c00, Gate::Tim1, 4, 0xffff, true, true, kTim1UpTim16Irq, kTim1CompareIrq,
     kTim1Request},
    {"TIM2", 0x40000000, Gate::Tim2, 4, 0xffffffff, true, false, kTim2Irq, kTim2Irq, kTim2Request},
    {"TIM6", 0x40001000, Gate::Tim6, 0, 0xffff, false, false, kTim6DacIrq, kTim6DacIrq,
     kTim6Request},
    {"TIM7", 0x40001400, Gate::Tim7, 0, 0xffff, false, false, kTim7Irq, kTim7Irq, kTim7Request},
    {"TIM15", 0x40014000, Gate::Tim15, 2, 0xffff, false, true, kTim15Irq, kTim15Irq, kTim15Request},
    {"TIM16", 0x40014400, Gate::Tim16, 1, 0xffff, false, true, kTim1UpTim16Irq, kTim1UpTim16Irq,
     kTim16Request},
};

struct TimerPin {
    Gate timer;
    unsigned output;
    char port;
    unsigned pin;
    unsigned function;
};

constexpr TimerPin kTimerPins[] = {
    {Gate::Tim1, 0, 'A', 8, 1},   {Gate::Tim1, 1, 'A', 9, 1},   {Gate::Tim1, 2, 'A', 10, 1},
    {Gate::Tim1, 3, 'A', 11, 1},  {Gate::Tim1, 4, 'A', 7, 1},   {Gate::Tim1, 5, 'B', 0, 1},
    {Gate::Tim1, 6, 'B', 1, 1},   {Gate::Tim2, 0, 'A', 0, 1},   {Gate::Tim2, 0, 'A', 5, 1},
    {Gate::Tim2, 0, 'A', 15, 1},  {Gate::Tim2, 1, 'A', 1, 1},   {Gate::Tim2, 1, 'B', 3, 1},
    {Gate::Tim2, 2, 'A', 2, 1},   {Gate::Tim2, 3, 'A', 3, 1},   {Gate::Tim15, 0, 'A', 2, 14},
    {Gate::Tim15, 1, 'A', 3, 14}, {Gate::Tim15, 4, 'A', 1, 14}, {Gate::Tim16, 0, 'A', 6, 14},
    {Gate::Tim16, 4, 'B', 6, 14},
};
constexpr unsigned kI2cFunction = 4;
constexpr unsigned kCanFunction = 9;

// These let a driver go on, where zeros would make it wait for ever.
constexpr Register kIdleSpi[] = {{"SR", 0x08, kNotModelled, 0x00000003}};  // TXE and RXNE
constexpr Register kIdleRtc[] = {{"ISR", 0x0c, kNotModelled, 0x00000067}}; // Ready to be written.

struct MissingBlock {
    std::string_view name;
    uint32_t base = 0;
    std::span<const Register> idleRegisters{};
    uint32_t size = 0x400;
};

constexpr MissingBlock kMissingBlocks[] = {
    {"RTC", 0x40002800, kIdleRtc},
    {"WWDG", 0x40002c00},
    {"SPI3", 0x40003c00, kIdleSpi},
    {"CRS", 0x40006000},
    {"USB", 0x40006800},
    {"USB_SRAM", 0x40006c00},
    {"OPAMP", 0x40007800},
    {"LPTIM1", 0x40007c00},
    {"SWPMI1", 0x40008800},
    {"LPTIM2", 0x40009400},
    {"COMP", 0x40010200, {}, 0x200},
    {"FIREWALL", 0x40011c00},
    {"SPI1", 0x40013000, kIdleSpi},
    {"SAI1", 0x40015400},
    {"TSC", 0x40024000},
    {"QUADSPI", 0xa0001000},
    {"BOOT_LOADER", 0x1fff0000, {}, 0x7000},
};

constexpr Register kDebugSupport[] = {
    {"IDCODE", 0x00, kReadOnly, 0x10016435},
    {"CR", 0x04},
    {"APB1FZR1", 0x08},
    {"APB1FZR2", 0x0c},
    {"APB2FZR", 0x10},
};

// The ADC's own channels, in volts: the data sheet's typical values, at 30 degrees.
constexpr double kSupply = 3.3;
constexpr double kCalibrationSupply = 3.0;
constexpr double kReference = 1.212;
constexpr double kSensorAt30 = 0.76;
constexpr double kSensorAt130 = 1.01;
constexpr unsigned kPortAChannel = 5;
constexpr unsigned kPortBChannel = 15;
constexpr unsigned kSensorChannel = 17;
constexpr unsigned kBatteryChannel = 18;

constexpr uint32_t calibrationWord(double volts) {
    return static_cast<uint32_t>(volts / kCalibrationSupply * 4096);
}

} // namespace

Peripherals::Peripherals(System& system, CoreLink& core, Surroundings surroundings)
    : core_(core), surroundings_(std::move(surroundings)), fabric_(system),
      flash_(system.savedState(), "flash", kFlashBytes, Memory::Kind::Flash),
      sram_(system.savedState(), "SRAM", kSramBytes, Memory::Kind::Ram),
      factoryData_(system.savedState(), "factory data", kFactoryBytes, Memory::Kind::Flash),
      rcc_(fabric_, surroundings_.serialNumber,
           {.resetBlock = [this](Gate gate) { resetBlock(gate); },
            .backupDomainWritable = [this] { return pwr_.backupDomainWritable(); },
            .retimed = [this] { retime(); }}),
      pwr_(fabric_),
      flashInterface_(
          fabric_, flash_,
          {.retimed = [this] { retime(); },
           .cachesReset = [this](bool code, bool data) { core_.resetFlashCaches(code, data); },
           .contentsChanged = [this] { core_.forgetMemory(); }}),
      syscfg_(fabric_, [this](bool sram) { core_.mapAtZero(sram ? kSramBase : kFlashBase); }),
      exti_(fabric_, {.wakeEvent = [this] { core_.wakeEvent(); },
                      .triggered = [this](unsigned line) { triggerConverters(line); }}),
      iwdg_(fabric_, [this] { reset(ResetCause::Watchdog); }), crc_(fabric_),
      rng_(fabric_, surroundings_.serialNumber), dma1_(fabric_, 1), dma2_(fabric_, 2),
      dac_(fabric_, {.written = [this](uint32_t channels) { dacWritten(channels); },
                     .switchedOff = [this] { deadlines_.switchedOff(); },
                     .outputChanged = surroundings_.dacChanged}),
      adc_(fabric_, [this](unsigned channel) { return analogueInput(channel); }),
      can_(fabric_,
           [this] {
               return port('A').assigned(11, kCanFunction) && port('A').assigned(12, kCanFunction);
           }),
      refills_(system, sram_, [this] { core_.forgetMemory(); }),
      deadlines_(system, timers_, dac_, refills_) {
    system.savedState().add("wait states", bytesOf(waitStates_));
    system.bus().map(kFlashBase, flash_, waitStates_.ahb);
    system.bus().map(kSramBase, sram_, waitStates_.ahb);
    system.bus().map(kFactoryBase, factoryData_, waitStates_.ahb);
    writeFactoryData();
    mapBlocks();
    addPorts();
    addTimers();
    addSerialBlocks();
}

void Peripherals::mapBlocks() {
    map(0x40003000, iwdg_);
    map(0x40006400, can_);
    map(0x40007000, pwr_);
    map(0x40007400, dac_);
    map(0x40010000, syscfg_, 0x200);
    map(0x40010400, exti_);
    map(0x40020000, dma1_);
    map(0x40020400, dma2_);
    map(0x40021000, rcc_);
    map(0x40022000, flashInterface_);
    map(0x40023000, crc_);
    map(0x50040000, adc_, 0x300);
    map(0x50040300, adc_.common(), 0x100);
    map(0x50060800, rng_);

    System& system = fabric_.system;
    for (const MissingBlock& block : kMissingBlocks) {
        otherBlocks_.push_back(std::make_unique<UnmodelledBlock>(system, std::string(block.name),
                                                                 block.idleRegisters));
        system.bus().map(block.base, block.size, *otherBlocks_.back(), waitStatesAt(block.base));
    }
    otherBlocks_.push_back(
        std::make_unique<RegisterFile>(system, "DBGMCU", kDebugSupport, fabric_.clocks.core));
    otherBlocks_.back()->reset();
    system.bus().map(0xe0042000, 0x400, *otherBlocks_.back(), waitStates_.ahb);
}

void Peripherals::addPorts() {
    for (const char letter : {'A', 'B', 'C', 'H'}) {
        const unsigned slot = letter - 'A';
        Gpio& gpio = ports_.emplace_back(
            fabric_, letter, static_cast<Gate>(static_cast<unsigned>(Gate::GpioA) + slot));
        map(0x48000000 + slot * 0x400, gpio);
        for (unsigned pin = 0; pin < Gpio::kPins; ++pin) {
            gpio.net(pin).onChange([this, &gpio, letter, pin](bool high) {
                if (exti_.selects(pin, high) && syscfg_.portOfLine(pin) == letter &&
                    !gpio.analogue(pin))
                    exti_.trigger(pin);
            });
        }
    }
}

void Peripherals::addTimers() {
    const Timer::Wiring wiring{
        .signalled =
            [this](Timer& timer, uint32_t signals) {
                deadlines_.timerSignalled(timer, signals);
                triggerConverters(timer, signals);
            },
        .acknowledged = [this](Timer& timer,
                               uint32_t signals) { deadlines_.timerAcknowledged(timer, signals); },
        .stopped = [this](Timer& timer) { deadlines_.timerStopped(timer); },
        .outputChanged =
            [this](Timer& timer, unsigned output, Drive drive) {
                for (const TimerPin& way : kTimerPins)
                    if (way.timer == timer.gate() && way.output == output)
                        port(way.port).setAlternate(way.pin, way.function, drive);
            },
    };
    for (const TimerKind& kind : kTimers)
        map(kind.base, timers_.emplace_back(fabric_, kind, wiring));
}

void Peripherals::addSerialBlocks() {
    const auto& sent = surroundings_.serialSent;
    map(0x40004400,
        usarts_.emplace_back(fabric_, "USART2", Gate::Usart2, kUsart2Irq, kUsart2Request, sent));
    map(0x40013800,
        usarts_.emplace_back(fabric_, "USART1", Gate::Usart1, kUsart1Irq, kUsart1Request, sent));
    map(0x40008000, usarts_.emplace_back(fabric_, "LPUART1", Gate::Lpuart1, kLpuart1Irq,
                                         kLpuart1Request, sent));

    const auto onPortB = [this] {
        const Gpio& gpio = port('B');
        return gpio.assigned(6, kI2cFunction) && gpio.assigned(7, kI2cFunction) ? i2cBus_ : nullptr;
    };
    map(0x40005400,
        i2cs_.emplace_back(fabric_, "I2C1", Gate::I2c1, kI2c1Irq, kI2c1Request, onPortB));
    map(0x40005c00, i2cs_.emplace_back(fabric_, "I2C3", Gate::I2c3, kI2c3Irq, kI2c3Request,
                                       []() -> I2cBus* { return nullptr; }));
}

void Peripherals::map(uint32_t base, Unit& unit, uint32_t size) {
    if (base < kAhbBase)
        unit.placeBehindBridge();
    fabric_.system.bus().map(base, size, unit, waitStatesAt(base));
    units_.push_back(&unit);
}

const WaitStates& Peripherals::waitStatesAt(uint32_t address) const {
    if (address < kApb1Base || address >= kAhbBase)
        return waitStates_.ahb;
    return address < kApb2Base ? waitStates_.apb1 : waitStates_.apb2;
}

void Peripherals::writeFactoryData() {
    const auto put = [this](uint32_t address, unsigned size, uint32_t value) {
        storeValue(&factoryData_.bytes()[address - kFactoryBase], size, ByteOrder::Little, value);
    };
    put(0x1fff7500, 2, 0xffe8); // The package: UFQFPN32.
    // The unique ID: the place on the wafer, the wafer's number, and the lot in ASCII.
    put(0x1fff7590, 4, 0x00200030 + surroundings_.serialNumber * 0x00010003);
    put(0x1fff7594, 4, 0x4e4f5401 + surroundings_.serialNumber);
    put(0x1fff7598, 4, 0x20313045);
    put(0x1fff75a8, 2, calibrationWord(kSensorAt30));
    put(0x1fff75aa, 2, calibrationWord(kReference));
    put(0x1fff75ca, 2, calibrationWord(kSensorAt130));
    put(0x1fff75e0, 2, kFlashBytes / 1024);
    put(0x1fff7800, 4, 0xffeff8aa); // The user option bytes and their complement.
    put(0x1fff7804, 4, ~0xffeff8aaU);
}

/// The clocks go first, so that the flash is never too slow for them.
void Peripherals::reset(ResetCause cause) {
    rcc_.resetBy(cause);
    for (Unit* unit : units_)
        if (unit != &rcc_)
            unit->reset();
    refills_.reset();
    core_.resetCore();
    surroundings_.resetPinPulled();
}

void Peripherals::resetBlock(Gate gate) {
    for (Unit* unit : units_)
        if (unit->gate() == gate)
            unit->reset();
}

void Peripherals::enterSleep(bool deep) {
    if (deep)
        pwr_.noteDeepSleep();
    rcc_.enterSleep(deep);
}

void Peripherals::retime() {
    const auto behindBridge = [this](unsigned bus) -> WaitStates {
        return {.perRead = kApbRead * rcc_.apbDivider(bus),
                .perWrite = kApbWrite * rcc_.apbDivider(bus)};
    };
    waitStates_.apb1 = behindBridge(1);
    waitStates_.apb2 = behindBridge(2);
    flashInterface_.checkWaitStates(fabric_.clocks.core.frequency());
    core_.setFlashAccess(flashInterface_.access());
}

bool Peripherals::receiveSerial(uint8_t byte) {
    for (Usart& usart : usarts_)
        if (usart.listening())
            return usart.receive(byte);
    return false;
}

void Peripherals::triggerConverters(unsigned extiLine) {
    if (extiLine == 9)
        dac_.trigger(Dac::kExti9);
    if (extiLine == 11)
        adc_.trigger(Adc::kExti11);
}

void Peripherals::triggerConverters(const Timer& timer, uint32_t signals) {
    const auto start = [&](uint32_t signal, unsigned source) {
        if ((signals & signal) != 0)
            adc_.trigger(source);
    };
    const auto play = [&](Dac::Trigger source) {
        if ((signals & Timer::kTrgo) != 0)
            dac_.trigger(source);
    };
    switch (timer.gate()) {
    case Gate::Tim1:
        for (unsigned channel = 0; channel < 3; ++channel)
            start(bit(1 + channel), Adc::kTim1Compare1 + channel);
        start(Timer::kTrgo, Adc::kTim1Trgo);
        start(Timer::kTrgo2, Adc::kTim1Trgo2);
        break;
    case Gate::Tim2:
        start(bit(2), Adc::kTim2Compare2);
        start(Timer::kTrgo, Adc::kTim2Trgo);
        play(Dac::kTim2);
        break;
    case Gate::Tim6:
        start(Timer::kTrgo, Adc::kTim6Trgo);
        play(Dac::kTim6);
        break;
    case Gate::Tim7: play(Dac::kTim7); break;
    case Gate::Tim15: start(Timer::kTrgo, Adc::kTim15Trgo); break;
    default: break;
    }
}

void Peripherals::dacWritten(uint32_t channels) {
    const DmaTransfer* transfer = dma1_.transferUnderWay();
    deadlines_.dataWritten(channels, transfer != nullptr ? transfer : dma2_.transferUnderWay(),
                           core_.activeIrq());
}

double Peripherals::analogueInput(unsigned channel) {
    if (const std::optional<double> share = surroundings_.analogueInput(channel))
        return *share;
    if (channel == 0)
        return kReference / kSupply;
    if (channel == kSensorChannel)
        return kSensorAt30 / kSupply;
    if (channel == kBatteryChannel)
        return 1.0 / 3;
    if (const unsigned pin = channel - kPortAChannel; pin < 8) {
        const float level = port('A').net(pin).high() ? 1 : 0;
        return pin == 4 || pin == 5 ? dac_.output(pin - 4).value_or(level) : level;
    }
    const unsigned pin = channel - kPortBChannel;
    return pin < 2 && port('B').net(pin).high() ? 1 : 0;
}

} // namespace tonebench::stm32
