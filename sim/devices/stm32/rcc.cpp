#include "sim/devices/stm32/rcc.h"

#include "sim/devices/stm32/timing.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    CR = 0x00,
    CFGR = 0x08,
    PLLCFGR = 0x0c,
    PLLSAI1CFGR = 0x10,
    CIER = 0x18,
    CIFR = 0x1c,
    CICR = 0x20,
    AHB1RSTR = 0x28,
    AHB1ENR = 0x48,
    AHB1SMENR = 0x68,
    CCIPR = 0x88,
    BDCR = 0x90,
    CSR = 0x94,
    CRRCR = 0x98,
};

constexpr Register kRegisters[] = {
    {"CR", CR, kReadWrite, 0x00000061,
     "MSION:0 MSIRDY:1 MSIPLLEN:2 MSIRGSEL:3 MSIRANGE:7-4 HSION:8 HSIRDY:10 HSEON:16 HSERDY:17 "
     "PLLON:24 PLLRDY:25 PLLSAI1ON:26 PLLSAI1RDY:27"},
    {"ICSCR", 0x04, kReadWrite, 0x10000000},
    {"CFGR", CFGR, kReadWrite, 0, "SW:1-0 SWS:3-2 HPRE:7-4 PPRE1:10-8 PPRE2:13-11"},
    {"PLLCFGR", PLLCFGR, kReadWrite, 0x00001000,
     "PLLSRC:1-0 PLLM:6-4 PLLN:14-8 PLLPEN:16 PLLP:17 PLLQEN:20 PLLQ:22-21 PLLREN:24 PLLR:26-25 "
     "PLLPDIV:31-27"},
    {"PLLSAI1CFGR", PLLSAI1CFGR, kReadWrite, 0x00001000},
    {"CIER", CIER},
    {"CIFR", CIFR, kReadOnly},
    {"CICR", CICR, kWriteOnly},
    {"AHB1RSTR", AHB1RSTR},
    {"AHB2RSTR", 0x2c},
    {"AHB3RSTR", 0x30},
    {"APB1RSTR1", 0x38},
    {"APB1RSTR2", 0x3c},
    {"APB2RSTR", 0x40},
    {"AHB1ENR", AHB1ENR, kReadWrite, 0x00000100, "DMA1EN:0 DMA2EN:1 FLASHEN:8 CRCEN:12 TSCEN:16"},
    {"AHB2ENR", 0x4c, kReadWrite, 0, "GPIOAEN:0 GPIOBEN:1 GPIOCEN:2 GPIOHEN:7 ADCEN:13 RNGEN:18"},
    {"AHB3ENR", 0x50},
    {"APB1ENR1", 0x58, kReadWrite, 0x00000400,
     "TIM2EN:0 TIM6EN:4 TIM7EN:5 RTCAPBEN:10 WWDGEN:11 SPI3EN:15 USART2EN:17 I2C1EN:21 I2C3EN:23 "
     "CRSEN:24 CAN1EN:25 USBFSEN:26 PWREN:28 DAC1EN:29 OPAMPEN:30 LPTIM1EN:31"},
    {"APB1ENR2", 0x5c},
    {"APB2ENR", 0x60, kReadWrite, 0,
     "SYSCFGEN:0 FWEN:7 TIM1EN:11 SPI1EN:12 USART1EN:14 TIM15EN:16 TIM16EN:17 SAI1EN:21"},
    {"AHB1SMENR", AHB1SMENR, kReadWrite, 0x00011303},
    {"AHB2SMENR", 0x6c, kReadWrite, 0x0005229f},
    {"AHB3SMENR", 0x70, kReadWrite, 0x00000100},
    {"APB1SMENR1", 0x78, kReadWrite, 0xf7e6ce31},
    {"APB1SMENR2", 0x7c, kReadWrite, 0x00000025},
    {"APB2SMENR", 0x80, kReadWrite, 0x02235c01},
    {"CCIPR", CCIPR},
    {"BDCR", BDCR},
    {"CSR", CSR, kReadWrite, 0x00000600},
    {"CRRCR", CRRCR},
    {"CCIPR2", 0x9c},
};

struct OscillatorBits {
    uint32_t offset;
    uint32_t on;
    uint32_t ready;
    uint32_t interrupt;
    Time startUp;
    Time spread = 0;
};

/// In the order of Rcc::Oscillator.
constexpr OscillatorBits kOscillatorBits[] = {
    {CSR, bit(0), bit(1), bit(0), kLsiStart},
    {BDCR, bit(0), bit(1), bit(1), kLseStart, kLseStartSpread},
    {CR, bit(0), bit(1), bit(2), kMsiStart},
    {CR, bit(8), bit(10), bit(3), kHsiStart},
    {CR, bit(16), bit(17), bit(4), kNever},
    {CR, bit(24), bit(25), bit(5), kPllLock, kPllLockSpread},
    {CR, bit(26), bit(27), bit(6), kPllLock, kPllLockSpread},
    {CRRCR, bit(0), bit(1), bit(10), kHsi48Start},
};

constexpr uint32_t kMsiRangeFromCr = bit(3);
constexpr uint32_t kSwitchStatus = 3U << 2;
constexpr uint32_t kWakeOnHsi = bit(15);
constexpr uint32_t kBackupReset = bit(16);
constexpr uint32_t kRemoveResetFlags = bit(23);
constexpr uint32_t kResetFlags = 0xff000000;
constexpr uint32_t kPinResetFlag = bit(26);
/// In the order of ResetCause. Each reset also pulls the pin.
constexpr uint32_t kCauseFlags[] = {bit(27), kPinResetFlag, bit(28), bit(29)};
constexpr unsigned kPllQ = 20;
constexpr unsigned kPllR = 24;
constexpr unsigned kGateWords = 7;
constexpr uint64_t kFastestSystem = 80'000'000;

constexpr uint64_t kMsiKilohertz[] = {100,  200,  400,   800,   1000,  2000,
                                      4000, 8000, 16000, 24000, 32000, 48000};
constexpr uint32_t kAhbDividers[] = {2, 4, 8, 16, 64, 128, 256, 512};

} // namespace

Rcc::Rcc(Fabric& fabric, uint32_t serialNumber, Wiring wiring)
    : Unit(fabric, "RCC", kRegisters, Gate::None), clocks_(fabric.clocks),
      serialNumber_(serialNumber), wiring_(std::move(wiring)), irq_(fabric.interrupts, kRccIrq),
      started_(fabric.system.scheduler(), "RCC", [this] { update(); }) {
    keepState(state_);
}

/// The backup domain and the flags of earlier resets last as long as the power.
void Rcc::resetBy(ResetCause cause) {
    const State before = state_;
    Unit::reset();
    if (cause != ResetCause::PowerOn) {
        reg(BDCR) = before.words[BDCR / 4];
        reg(CSR) |= before.words[CSR / 4] & kResetFlags;
        state_.ready = before.ready & bit(kLse);
    }
    reg(CSR) |= kCauseFlags[static_cast<size_t>(cause)] | kPinResetFlag;
    state_.ready |= bit(kMsi);
    update();
}

void Rcc::enterSleep(bool stop) {
    if (stop) {
        // The PLLs and HSI48 stay off afterwards, and the chip wakes on MSI or HSI16.
        const Oscillator waking = has(CFGR, kWakeOnHsi) ? kHsi : kMsi;
        for (const Oscillator off : {kHsi, kHse, kPll, kPllSai, kHsi48})
            reg(kOscillatorBits[off].offset) &= ~kOscillatorBits[off].on;
        reg(CR) |= kOscillatorBits[waking].on;
        state_.ready |= bit(waking);
        state_.source = waking - kMsi;
        reg(CFGR) = (reg(CFGR) & ~3U) | state_.source;
        state_.power = Power::Stop;
    }
    for (unsigned word = 0; word < kGateWords && !stop; ++word)
        if (has(AHB1ENR + 4 * word, ~reg(AHB1SMENR + 4 * word)))
            state_.power = Power::Sleep;
    if (state_.power != Power::Run)
        update();
}

void Rcc::leaveSleep() {
    if (state_.power == Power::Run)
        return;
    state_.power = Power::Run;
    update();
}

uint32_t Rcc::apbDivider(unsigned bus) const {
    const uint32_t code = field(CFGR, bus == 1 ? 8 : 11, 3);
    return code < 4 ? 1 : 2U << (code - 4);
}

uint32_t Rcc::readRegister(uint32_t offset) {
    uint32_t value = reg(offset) | (offset == CFGR ? state_.source << 2 : 0);
    for (unsigned i = 0; i < kOscillators; ++i)
        if (kOscillatorBits[i].offset == offset && ready(i))
            value |= kOscillatorBits[i].ready;
    return value;
}

void Rcc::writeRegister(uint32_t offset, uint32_t value) {
    for (const OscillatorBits& bits : kOscillatorBits)
        if (bits.offset == offset)
            value &= ~bits.ready;
    if (value == reg(offset))
        return;
    switch (offset) {
    case CR: writeControl(value); break;
    case CFGR: reg(CFGR) = value & ~kSwitchStatus; break;
    case CICR: reg(CIFR) &= ~value; break;
    case BDCR: writeBackupDomain(value); break;
    case CSR:
        reg(CSR) =
            (value & lowMask(12)) | ((value & kRemoveResetFlags) != 0 ? 0 : reg(CSR) & kResetFlags);
        break;
    case PLLCFGR:
    case PLLSAI1CFGR:
        // While a PLL runs, only the enables of its outputs can change.
        if (ready(offset == PLLCFGR ? kPll : kPllSai)) {
            constexpr uint32_t kEnables = bit(16) | bit(kPllQ) | bit(kPllR);
            value = (reg(offset) & ~kEnables) | (value & kEnables);
        }
        reg(offset) = value;
        break;
    default:
        if (offset >= AHB1RSTR && offset < AHB1ENR)
            writeResets(offset, value);
        reg(offset) = value;
    }
    update();
}

void Rcc::writeControl(uint32_t value) {
    for (const Oscillator oscillator : {kMsi, kHsi, kPll})
        if (drivesSystem(oscillator))
            value |= kOscillatorBits[oscillator].on;
    if (bitField(value, 4, 4) >= std::size(kMsiKilohertz))
        value = (value & ~0xf0U) | (reg(CR) & 0xf0);
    if ((value & kOscillatorBits[kHse].on) != 0)
        warn(Blame::Firmware, CR,
             "switches HSE on, but the board has no such clock, so it never gets ready; use MSI "
             "or HSI16");
    reg(CR) = value | (reg(CR) & kMsiRangeFromCr);
}

void Rcc::writeBackupDomain(uint32_t value) {
    if (wiring_.backupDomainWritable())
        reg(BDCR) = (value & kBackupReset) != 0 ? kBackupReset : value;
    else
        warn(Blame::Firmware, BDCR, "is write-protected; set DBP in PWR.CR1 first");
}

/// A block is reset as its bit is set and again as it is cleared, so it keeps nothing from between.
void Rcc::writeResets(uint32_t offset, uint32_t value) {
    for (unsigned position = 0; position < 32; ++position)
        if (bitIsSet(value ^ reg(offset), position))
            wiring_.resetBlock(static_cast<Gate>((offset - AHB1RSTR) * 8 + position));
}

void Rcc::update() {
    startOscillators();
    if (const uint32_t wanted = field(CFGR, 0, 2);
        !rateOf(static_cast<Oscillator>(kMsi + wanted)).stopped())
        state_.source = wanted;
    driveClocks();
    irq_.set(has(CIFR, reg(CIER)));
    wiring_.retimed();
}

void Rcc::startOscillators() {
    const Time now = system().now();
    Time next = kNever;
    for (unsigned i = 0; i < kOscillators; ++i) {
        const OscillatorBits& bits = kOscillatorBits[i];
        const bool fed = (i != kPll && i != kPllSai) || ready(pllSource());
        Time& readyAt = state_.readyAt[i];
        if (!has(bits.offset, bits.on) || !fed || bits.startUp == kNever) {
            state_.ready &= ~bit(i);
            readyAt = 0;
        } else if (!ready(i) && readyAt == 0) {
            readyAt = now + bits.startUp + serialNumber_ * bits.spread;
        } else if (!ready(i) && readyAt <= now) {
            state_.ready |= bit(i);
            reg(CIFR) |= reg(CIER) & bits.interrupt;
            readyAt = 0;
        }
        if (readyAt != 0)
            next = std::min(next, readyAt);
    }
    started_.scheduleAt(next);
}

void Rcc::driveClocks() {
    const Frequency sysclk = rateOf(static_cast<Oscillator>(kMsi + state_.source));
    if (sysclk.stopped()) {
        system().fault(Blame::Firmware, "the PLL's output was switched off while it drove the "
                                        "system clock; switch to another clock first");
        return;
    }
    if (sysclk.numerator > kFastestSystem * sysclk.denominator)
        warn(Blame::Firmware, CFGR, "selects a system clock above the chip's limit of 80 MHz");
    const uint32_t code = field(CFGR, 4, 4);
    const Frequency ahb = sysclk.scaled(1, code < 8 ? 1 : kAhbDividers[code - 8]);
    clocks_.core.setFrequency(ahb);
    clocks_.sysTick.setFrequency(ahb.scaled(1, 8));
    const Frequency adcSources[] = {{}, pllOutput(kPllSai, kPllR), {}, sysclk};
    clocks_.adcSource.setFrequency(adcSources[field(CCIPR, 28, 2)]);

    for (ClockTree::Branch& branch : clocks_.branches) {
        const uint32_t word = 4 * (static_cast<uint32_t>(branch.gate) / 32);
        const uint32_t mask = bit(static_cast<uint32_t>(branch.gate) % 32);
        const bool awake = state_.power == Power::Run ||
                           (state_.power == Power::Sleep && has(AHB1SMENR + word, mask));
        branch.clock.setFrequency(awake && has(AHB1ENR + word, mask)
                                      ? kernelRate(branch.gate, sysclk, ahb)
                                      : Frequency{});
    }
}

bool Rcc::drivesSystem(Oscillator oscillator) const {
    const uint32_t source = kMsi + state_.source;
    return oscillator == source || (source == kPll && oscillator == pllSource());
}

/// With none selected, it is the missing HSE.
Rcc::Oscillator Rcc::pllSource() const {
    constexpr Oscillator kSources[] = {kHse, kMsi, kHsi, kHse};
    return kSources[field(PLLCFGR, 0, 2)];
}

Frequency Rcc::rateOf(Oscillator oscillator) const {
    if (!ready(oscillator))
        return {};
    switch (oscillator) {
    case kLse: return {32'768};
    case kHsi: return {16'000'000};
    case kHsi48: return {48'000'000};
    case kPll: return pllOutput(kPll, kPllR);
    case kMsi:
        return {1000 *
                kMsiKilohertz[has(CR, kMsiRangeFromCr) ? field(CR, 4, 4)
                                                       : std::clamp(field(CSR, 8, 4), 4U, 7U)]};
    default: return {};
    }
}

/// The divider of the output Q or R stands just above its enable. Both PLLs share M.
Frequency Rcc::pllOutput(Oscillator pll, unsigned enableBit) const {
    const uint32_t offset = pll == kPll ? PLLCFGR : PLLSAI1CFGR;
    if (!ready(pll) || !has(offset, bit(enableBit)))
        return {};
    const uint32_t divider = (field(PLLCFGR, 4, 3) + 1) * 2 * (field(offset, enableBit + 1, 2) + 1);
    return rateOf(pllSource()).scaled(field(offset, 8, 7), divider);
}

Frequency Rcc::kernelRate(Gate gate, Frequency system, Frequency ahb) const {
    const uint32_t divider = apbDivider(gate >= Gate::Syscfg ? 2 : 1);
    const Frequency bus = gate < Gate::Tim2 ? ahb : ahb.scaled(1, divider);
    const auto selected = [&](unsigned position) {
        return std::array{bus, system, rateOf(kHsi), rateOf(kLse)}[field(CCIPR, position, 2)];
    };
    switch (gate) {
    case Gate::Tim1:
    case Gate::Tim2:
    case Gate::Tim6:
    case Gate::Tim7:
    case Gate::Tim15:
    case Gate::Tim16: return divider == 1 ? bus : bus.scaled(2, 1);
    case Gate::Usart1: return selected(0);
    case Gate::Usart2: return selected(2);
    case Gate::Lpuart1: return selected(10);
    case Gate::I2c1: return selected(12);
    case Gate::I2c3: return selected(16);
    case Gate::Rng:
        return std::array{rateOf(kHsi48), pllOutput(kPllSai, kPllQ), pllOutput(kPll, kPllQ),
                          rateOf(kMsi)}[field(CCIPR, 26, 2)];
    default: return bus;
    }
}

} // namespace tonebench::stm32
