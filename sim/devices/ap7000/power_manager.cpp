#include "sim/devices/ap7000/power_manager.h"

#include "sim/devices/ap7000/timing.h"
#include "sim/devices/common/register_table.h"

#include <fmt/core.h>

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t {
    MCCTRL = 0x00,
    CKSEL = 0x04,
    CPUMASK = 0x08,
    HSBMASK = 0x0c,
    PBAMASK = 0x10,
    PBBMASK = 0x14,
    PLL0 = 0x20,
    PLL1 = 0x24,
    IER = 0x40,
    IDR = 0x44,
    IMR = 0x48,
    ISR = 0x4c,
    ICR = 0x50,
    GCCTRL = 0x60,
};

constexpr std::string_view kFlagFields = "LOCK0:0 LOCK1:1 WAKE:2 CKRDY:5 MSKRDY:6";

std::span<const Register> table() {
    static const RegisterTable registers{
        {{"MCCTRL", MCCTRL, kReadWrite, 0, "PLLSEL:1"}},
        {{"CKSEL", CKSEL, kReadWrite, 0,
          "CPUSEL:2-0 CPUDIV:7 HSBSEL:10-8 HSBDIV:15 PBASEL:18-16 PBADIV:23 PBBSEL:26-24 "
          "PBBDIV:31"}},
        {{"CPUMASK", CPUMASK, kReadWrite, ~0U}},
        {{"HSBMASK", HSBMASK, kReadWrite, ~0U}},
        {{"PBAMASK", PBAMASK, kReadWrite, ~0U}},
        {{"PBBMASK", PBBMASK, kReadWrite, ~0U}},
        {{"PLL", PLL0, kReadWrite, 0,
          "PLLEN:0 PLLOSC:1 PLLOPT:4-2 PLLDIV:15-8 PLLMUL:23-16 PLLCOUNT:29-24"},
         2},
        {{"IER", IER, kWriteOnly}},
        {{"IDR", IDR, kWriteOnly}},
        {{"IMR", IMR, kReadOnly, 0, kFlagFields}},
        {{"ISR", ISR, kReadOnly, 0, kFlagFields}},
        {{"ICR", ICR, kWriteOnly}},
        {{"GCCTRL", GCCTRL, kReadWrite, 0, "OSCSEL:0 PLLSEL:1 CEN:2 DIVEN:4 DIV:15-8"},
         kGenericClocks},
    };
    return registers.rows();
}

constexpr Register kResetCause[] = {{"RCAUSE", 0, kReadOnly, 1, "POR:0 EXT:2 WDT:3 NTAE:4"}};

constexpr unsigned kMainFromPll = 1;                          // MCCTRL
enum PllBit : uint8_t { PLLEN, PLLOSC };                      // PLLn
enum GenericBit : uint8_t { OSCSEL, PLLSEL, CEN, DIVEN = 4 }; // GCCTRLn
constexpr uint32_t kClockReady = 1U << 5;                     // ISR, above LOCK0 and LOCK1
constexpr uint32_t kMaskReady = 1U << 6;
constexpr InterruptFlags::Layout kFlags{IER, IDR, IMR, ICR, 0x67};
/// In HSBMASK: the external bus, both bridges and the SRAM.
constexpr uint32_t kVitalHsbClocks = 0x0f;

/// Each mode stops what the one before it does, and more.
enum SleepMode : uint8_t {
    kIdle = 0,    ///< The CPU.
    kFrozen = 1,  ///< The HSB.
    kStandby = 2, ///< The peripheral buses and the generic clocks.
    kStop = 3,    ///< OSC0, OSC1 and the PLLs.
    kStatic = 5,  ///< The 32 kHz oscillator.
};

struct Limit {
    Domain domain;
    std::string_view name;
    double megahertz;
};
constexpr Limit kLimits[] = {{Domain::Cpu, "CPU", 150},
                             {Domain::Hsb, "HSB", 75},
                             {Domain::Pba, "PBA", 37.5},
                             {Domain::Pbb, "PBB", 75}};

} // namespace

PowerManager::PowerManager(System& system, ClockTree& clocks, InterruptLine interrupt)
    : Block(system, "PM", table(), &clocks.pbb[kSystemManagerGate]), clocks_(clocks),
      interrupt_(interrupt), locks_{ClockEvent(clocks.slow, "PLL0", [this] { lockPll(0); }),
                                    ClockEvent(clocks.slow, "PLL1", [this] { lockPll(1); })} {
    keep(state_);
}

void PowerManager::reset() {
    state_ = {.main = clocks_.oscillators.osc0, .flags = {}};
    for (const Register& row : registers())
        if (row.access == kReadWrite)
            state_.settings[row.offset / 4] = row.resetValue;
    for (ClockEvent& lock : locks_)
        lock.cancel();
    interrupt_.set(false);
    updateClocks();
    dividerChanged_();
}

uint32_t PowerManager::readRegister(uint32_t offset) {
    return offset == IMR || offset == ISR ? state_.flags.read(kFlags, offset) : setting(offset);
}

void PowerManager::writeRegister(uint32_t offset, uint32_t value) {
    if (offset >= IER && offset <= ICR) {
        state_.flags.write(kFlags, offset, value);
        interrupt_.set(state_.flags.pending() != 0);
        return;
    }
    // New dividers and masks apply at once, so their ready flags never read as zero after a write.
    if (offset == CKSEL)
        raise(kClockReady);
    else if (offset >= CPUMASK && offset <= PBBMASK)
        raise(kMaskReady);

    const bool isPll = offset == PLL0 || offset == PLL1;
    if (value == setting(offset) && !(isPll && bitIsSet(value, PLLEN)))
        return;
    state_.settings[offset / 4] = value;
    if (isPll)
        restartPll((offset - PLL0) / 4);
    if (offset == HSBMASK && (value & kVitalHsbClocks) != kVitalHsbClocks)
        warn(Blame::NotModelled, offset,
             "stops a memory or a bridge, which is not modelled: they keep working");
    if (offset == MCCTRL || offset == CKSEL || offset == PLL0)
        checkMainClock();
    updateClocks();
    if (offset == CKSEL)
        dividerChanged_();
}

void PowerManager::raise(uint32_t flags) {
    state_.flags.status |= flags;
    interrupt_.set(state_.flags.pending() != 0);
}

void PowerManager::restartPll(unsigned pll) {
    const uint32_t control = setting(PLL0 + 4 * pll);
    state_.lockedPlls &= ~(1U << pll);
    state_.flags.status &= ~(1U << pll);
    interrupt_.set(state_.flags.pending() != 0);
    if (bitIsSet(control, PLLEN))
        locks_[pll].scheduleIn(std::max(1U, bitField(control, 24, 6) * timing::kPllLockUnit));
    else
        locks_[pll].cancel();
}

void PowerManager::lockPll(unsigned pll) {
    state_.lockedPlls |= 1U << pll;
    updateClocks();
    raise(1U << pll);
}

Frequency PowerManager::oscillator(bool second) const {
    return second ? clocks_.oscillators.osc1 : clocks_.oscillators.osc0;
}

Frequency PowerManager::pllRate(unsigned pll) const {
    const uint32_t control = setting(PLL0 + 4 * pll);
    return oscillator(bitIsSet(control, PLLOSC))
        .scaled(bitField(control, 16, 8) + 1, bitField(control, 8, 8) + 1);
}

Frequency PowerManager::genericRate(uint32_t control) const {
    const bool second = bitIsSet(control, OSCSEL);
    const bool fromPll = bitIsSet(control, PLLSEL);
    if (!bitIsSet(control, CEN) || (fromPll && !bitIsSet(state_.lockedPlls, second)))
        return {};
    const Frequency source = fromPll ? pllRate(second) : oscillator(second);
    return source.scaled(1, bitIsSet(control, DIVEN) ? 2 * (bitField(control, 8, 8) + 1) : 1);
}

uint32_t PowerManager::divider(Domain domain) const {
    const uint32_t field = bitField(setting(CKSEL), 8 * static_cast<unsigned>(domain), 8);
    return bitIsSet(field, 7) ? 2U << bitField(field, 0, 3) : 1;
}

void PowerManager::checkMainClock() {
    const bool fromPll = bitIsSet(setting(MCCTRL), kMainFromPll);
    if (fromPll && !bitIsSet(setting(PLL0), PLLEN)) {
        system().fault(Blame::Firmware, "PM.MCCTRL takes the main clock from PLL0, which is off, "
                                        "so the chip stops; enable PLL0 and wait for LOCK0 first");
        return;
    }
    if (fromPll && !bitIsSet(state_.lockedPlls, 0))
        warn(Blame::Firmware, MCCTRL, "selects PLL0 before it has locked; wait for LOCK0 in ISR");
    state_.main = fromPll ? pllRate(0) : oscillator(false);
    for (const Limit& limit : kLimits) {
        const double megahertz = state_.main.scaled(1, divider(limit.domain)).hertz() / 1e6;
        if (megahertz > limit.megahertz)
            warn(Blame::Firmware, CKSEL,
                 fmt::format("leaves the {} at {:g} MHz, above its limit of {:g} MHz; divide it",
                             limit.name, megahertz, limit.megahertz));
    }
}

void PowerManager::updateClocks() {
    const bool busesRun = state_.sleepMode < kStandby;
    const auto gate = [&](std::deque<Clock>& gates, Domain domain, uint32_t mask) {
        const Frequency rate = state_.main.scaled(1, divider(domain));
        for (size_t i = 0; i < gates.size(); ++i)
            gates[i].setFrequency(busesRun && bitIsSet(mask, i) ? rate : Frequency{});
    };
    clocks_.cpu.setFrequency(state_.main.scaled(1, divider(Domain::Cpu)));
    clocks_.slow.setFrequency(state_.sleepMode < kStatic ? clocks_.oscillators.osc32 : Frequency{});
    gate(clocks_.pba, Domain::Pba, setting(PBAMASK));
    gate(clocks_.pbb, Domain::Pbb, setting(PBBMASK));
    for (size_t i = 0; i < kGenericClocks; ++i)
        clocks_.generic[i].setFrequency(busesRun ? genericRate(setting(GCCTRL + 4 * i))
                                                 : Frequency{});
}

void PowerManager::enterSleep(uint8_t operand) {
    state_.sleepMode = bitField(operand, 0, 7); // The top bit is for the core.
    if (state_.sleepMode > kStop && state_.sleepMode != kStatic) {
        system().diagnostics().warn(
            Blame::Firmware, fmt::format("sleep {} is no mode of this chip, and is taken as idle; "
                                         "the modes are 0, 1, 2, 3 and 5",
                                         state_.sleepMode));
        state_.sleepMode = kIdle;
    }
    if (state_.sleepMode > kFrozen)
        updateClocks();
}

void PowerManager::leaveSleep() {
    const bool clocksStopped = state_.sleepMode > kFrozen;
    state_.sleepMode = kIdle;
    if (clocksStopped)
        updateClocks();
}

ResetCauseRegister::ResetCauseRegister(System& system) : Block(system, "PM", kResetCause) {
    keep(cause_);
}

} // namespace tonebench::ap7000
