#include "sim/devices/psoc4/clocks.h"

#include "sim/devices/psoc4/timing.h"

#include <fmt/core.h>

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t { DIV_CMD = 0, PCLK_CTL = 0x100, DIV_16_CTL = 0x300, DIV_16_5_CTL = 0x400 };
constexpr unsigned kWholeDividers = 10;
constexpr uint32_t kEnabled = 1;

std::span<const Register> dividerRegisters() {
    static const RegisterTable table = {
        {{"DIV_CMD", DIV_CMD, kReadWrite, 0xffff, "SEL_DIV:5-0 SEL_TYPE:7-6 DISABLE:30 ENABLE:31"}},
        {{"PCLK_CTL", PCLK_CTL, kReadWrite, 0xcf, "SEL_DIV:3-0 SEL_TYPE:7-6"}, kPeripheralClocks},
        {{"DIV_16_CTL", DIV_16_CTL, kReadWrite, 0, "EN:0 INT16_DIV:23-8"}, kWholeDividers},
        {{"DIV_16_5_CTL", DIV_16_5_CTL, kReadWrite, 0, "EN:0 FRAC5_DIV:7-3 INT16_DIV:23-8"},
         kDividers - kWholeDividers},
    };
    return table.rows();
}

constexpr Register kSelectRegisters[] = {
    {"SELECT", kClockSelectOffset, kReadWrite, 0, "DIRECT_SEL:2-0 WDT_LOCK:15-14 SYSCLK_DIV:21-19"},
    {"ILO_CONFIG", 0x04, kReadWrite, 0x80000006, "ENABLE:31"},
    {"IMO_CONFIG", kOscillatorConfigOffset, kReadWrite, 0x80000000, "ENABLE:31"},
    {"IMO_SPREAD", 0x0c},
    {"DFT_SELECT", 0x10},
};
constexpr unsigned kLockPosition = 14;
constexpr uint32_t kFromOscillator = 0;
constexpr uint32_t kFromCrystal = 2;

std::span<const Register> trimRegisters() {
    static const RegisterTable table = {
        {{"PWR_PWRSYS_TRIM", 0x00}, 4, 4, 1},
        {{"PWR_BG_TRIM", 0x10}, 5, 4, 1},
        {{"CLK_ILO_TRIM", 0x24}},
        {{"CLK_IMO_TRIM1", 0x28}},
        {{"CLK_IMO_TRIM2", kFrequencyTrimOffset, kReadWrite, 0x19, "FREQ:5-0"}},
        {{"CLK_IMO_TRIM", 0x30}, 2, 4, 3},
        {{"PWR_RSVD_TRIM", 0x38}},
    };
    return table.rows();
}

/// The codes count megahertz, but leave some numbers out.
uint32_t megahertzOf(uint32_t code) {
    uint32_t megahertz = code;
    for (const uint32_t unused : {0x0d, 0x1a, 0x24, 0x2c, 0x2d})
        megahertz -= code >= unused ? 1 : 0;
    return std::clamp(megahertz, 3U, 48U);
}

/// From a type in bits 7 and 6 and a number below them.
std::optional<unsigned> dividerNamedBy(uint32_t word) {
    const uint32_t type = bitField(word, 6, 2);
    const uint32_t number = bitField(word, 0, 6);
    if (type == 1 && number < kWholeDividers)
        return number;
    if (type == 2 && number < kDividers - kWholeDividers)
        return kWholeDividers + number;
    return std::nullopt;
}

uint32_t controlOf(unsigned divider) {
    return divider < kWholeDividers ? DIV_16_CTL + 4 * divider
                                    : DIV_16_5_CTL + 4 * (divider - kWholeDividers);
}

} // namespace

Dividers::Dividers(System& system, std::function<void()> changed)
    : Unit(system, "PERI", dividerRegisters()), changed_(std::move(changed)) {}

Frequency Dividers::output(unsigned divider, Frequency input) const {
    const uint32_t control = controlOf(divider);
    return has(control, kEnabled) ? input.scaled(32, 32 + field(control, 3, 21)) : Frequency{};
}

std::optional<unsigned> Dividers::dividerOf(unsigned peripheralClock) const {
    return dividerNamedBy(value(PCLK_CTL + 4 * peripheralClock));
}

void Dividers::writeRegister(uint32_t offset, uint32_t word) {
    if (offset == DIV_CMD) {
        reg(DIV_CMD) = word & 0xffff;
        const std::optional<unsigned> divider = dividerNamedBy(word);
        if (word >> 30 == 0)
            return;
        if (!divider)
            return warn(Blame::Firmware, offset, "names a divider that this chip does not have");
        uint32_t& control = reg(controlOf(*divider));
        control = bitIsSet(word, 30) ? control & ~kEnabled : control | kEnabled;
    } else if (offset < DIV_16_CTL) {
        reg(offset) = word & 0xcf;
    } else {
        reg(offset) =
            (word & (offset < DIV_16_5_CTL ? 0xffff00 : 0xfffff8)) | (value(offset) & kEnabled);
    }
    changed_();
}

ClockSelect::ClockSelect(System& system, std::function<void()> changed)
    : Unit(system, "CLK", kSelectRegisters), changed_(std::move(changed)) {}

bool ClockSelect::locksWatchdog() const {
    return field(kClockSelectOffset, kLockPosition, 2) != 0;
}

void ClockSelect::writeRegister(uint32_t offset, uint32_t word) {
    if (offset != kClockSelectOffset) {
        reg(offset) = word;
        return;
    }
    // 3 sets both bits of the lock, and 1 and 2 each clear their own.
    const uint32_t command = bitField(word, kLockPosition, 2);
    const uint32_t lock = command == 3 ? 3 : field(offset, kLockPosition, 2) & ~command;
    reg(offset) = (word & ~(3U << kLockPosition)) | lock << kLockPosition;
    if (const uint32_t source = word & 7; source != kFromOscillator && source != kFromCrystal)
        warn(Blame::NotModelled, offset,
             "selects a clock from a pin, which is not modelled: the main oscillator stays");
    changed_();
}

Clocks::Clocks(Fabric& fabric, int error)
    : fabric_(fabric), error_(error), dividers_(fabric.system(), [this] { update(); }),
      select_(fabric.system(), [this] { update(); }),
      trims_(fabric.system(), "TRIM", trimRegisters(), [this] { update(); }),
      system_(fabric.system().scheduler(), "SYSCLK", {24'000'000}),
      high_(fabric.system().scheduler(), "HFCLK") {
    Scheduler& scheduler = fabric.system().scheduler();
    for (unsigned number = 0; number < kDividers; ++number)
        divided_.emplace_back(scheduler, fmt::format("divider {}", number));
    for (unsigned number = 0; number < kPeripheralClocks; ++number)
        peripheral_.emplace_back(scheduler, fmt::format("PCLK{}", number));
    fabric.system().savedState().add("clocks", bytesOf(state_));
}

void Clocks::reset() {
    state_ = {.flashWaitStates = state_.flashWaitStates};
    dividers_.reset();
    select_.reset();
    trims_.reset();
    update();
}

void Clocks::setDeepSleep(bool asleep) {
    if (std::exchange(state_.asleep, asleep) != uint32_t{asleep})
        update();
}

void Clocks::setCrystalDivider(uint32_t divider) {
    state_.crystalDivider = divider;
    update();
}

void Clocks::update() {
    const bool fromCrystal = select_.field(kClockSelectOffset, 0, 3) == kFromCrystal;
    const Frequency nominal =
        fromCrystal ? timing::kCrystal.scaled(1, state_.crystalDivider)
                    : Frequency{megahertzOf(trims_.field(kFrequencyTrimOffset, 0, 6)) * 1'000'000};
    const Frequency source = fromCrystal ? nominal : nominal.scaled(10'000 + error_, 10'000);
    const uint32_t share = 1U << select_.field(kClockSelectOffset, 19, 3);
    if (nominal.hertz() / share >
        1e6 * timing::kMegahertzPerWaitState * (state_.flashWaitStates + 1))
        fabric_.system().diagnostics().warn(
            Blame::Firmware,
            fmt::format("flash cannot keep up with {:g} MHz; raise the wait states in "
                        "CPUSS.FLASH_CTL first",
                        nominal.hertz() / share / 1e6));

    fabric_.catchUp();
    system_.setFrequency(source.scaled(1, share));
    high_.setFrequency(state_.asleep != 0 ? Frequency{} : source);
    for (unsigned number = 0; number < kDividers; ++number)
        divided_[number].setFrequency(dividers_.output(number, high_.frequency()));
    for (unsigned number = 0; number < kPeripheralClocks; ++number) {
        const std::optional<unsigned> divider = dividers_.dividerOf(number);
        peripheral_[number].setFrequency(divider ? divided_[*divider].frequency() : Frequency{});
    }
    fabric_.reviewNeeds();
}

} // namespace tonebench::psoc4
