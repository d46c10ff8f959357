// What mfsr and mtsr reach: the status register, COUNT and COMPARE, and the MMU's interface.

#include "sim/cpu/avr32/core/core.h"
#include "sim/cpu/avr32/core/pipeline.h"

#include <fmt/core.h>

namespace tonebench::avr32 {
namespace {

using enum SystemRegister;

/// Processor 1, AVR32B revision 1, a shared TLB; Java, counters, OCD, SIMD and DSP.
constexpr uint32_t kConfig0 = 1U << 24 | 1U << 13 | 1U << 10 | 2U << 7 | 0x3e;
/// 32 TLB entries; each cache has 128 sets of four 32-byte lines.
constexpr uint32_t kConfig1 = 31U << 20 | 7U << 16 | 4U << 13 | 2U << 10 | 7U << 6 | 4U << 3 | 2U;

namespace cpucr {
constexpr uint32_t kForgetBranches = 1U << 0;
constexpr uint32_t kPrediction = 7U << 1;
} // namespace cpucr

namespace mmucr {
constexpr uint32_t kPaging = 1U << 0;
constexpr uint32_t kShared = 1U << 1;
constexpr uint32_t kInvalidate = 1U << 2;
constexpr uint32_t kNotFound = 1U << 3;
constexpr unsigned kPointer = 14;
constexpr unsigned kPointerBits = 5;
} // namespace mmucr

constexpr uint32_t kEntryValid = 1U << 9;
constexpr uint32_t kEntryGlobal = 1U << 8;

bool isModelled(SystemRegister name) {
    return name <= Jbcr || (name >= Config0 && name <= Tlbarhi) || name == Bear;
}

void warnNotModelled(System& system, SystemRegister name) {
    system.diagnostics().warn(
        Blame::NotModelled,
        fmt::format("system register {}{} is not modelled: it reads as zero",
                    static_cast<unsigned>(name),
                    name >= Pccnt && name <= Pccr ? ", of the performance counters," : ""));
}

} // namespace

uint32_t Core::readSystemRegister(SystemRegister name) {
    switch (name) {
    case Sr: return state_.registers.status();
    case Config0: return kConfig0;
    case Config1: return kConfig1;
    case Count: idle().noteEffect(); return count();
    default:
        if (isModelled(name))
            return systemRegister(name);
        warnNotModelled(system(), name);
        return 0;
    }
}

void Core::writeSystemRegister(SystemRegister name, uint32_t value) {
    idle().noteEffect();
    if (!isModelled(name)) {
        warnNotModelled(system(), name);
        return;
    }
    switch (name) {
    case Bear: return;
    case Evba: state_.hasVectors = true; break;
    case Count: state_.countOffset += value - count(); break;
    case Compare: setCompareLine(false); break;
    case Cpucr:
        if ((value & cpucr::kPrediction) != cpucr::kPrediction)
            system().diagnostics().warn(Blame::NotModelled,
                                        "switching branch prediction off in CPUCR is not modelled");
        if ((value & cpucr::kForgetBranches) != 0)
            state_.branchTargets = {};
        value &= ~cpucr::kForgetBranches;
        break;
    case Mmucr:
        if ((value & mmucr::kPaging) != 0) {
            stopAt(Unmodelled::Paging);
            return;
        }
        if ((value & mmucr::kInvalidate) != 0)
            for (auto& [high, low] : state_.tlb)
                high &= ~kEntryValid;
        value &= ~mmucr::kInvalidate;
        break;
    default: break;
    }
    systemRegister(name) = value;
    if (name == Count || name == Compare)
        scheduleCompare();
}

void Core::jumpWithStatus(uint32_t pc, uint32_t status) {
    const Mode before = mode();
    state_.registers.setStatus(status);
    progress().location = {Pipeline::emptyContext(mode()), pc};
    if (bitIsSet(status, sr::kJava) || bitIsSet(status, sr::kRemap))
        system().fault(Blame::NotModelled, "the Java extension is not modelled");
    // The fast map does not check privilege.
    if (mode() == Mode::Application && before != Mode::Application)
        fastMap().clear();
    // Firmware may leave its handlers without `rete`.
    while (mode() <= Mode::Supervisor && progress().handlerDepth > 0)
        leaveHandler();
    pollRequests();
}

/// The core's clock stops in sleep.
uint32_t Core::count() const {
    const CpuCounters totals = counters();
    return totals.cycles - totals.sleepCycles + state_.countOffset;
}

/// Unlike later cores, the AP7000 lets COUNT run on at a match. Linux keeps time by that.
void Core::scheduleCompare() {
    const uint32_t compare = systemRegister(Compare);
    if (compare == 0)
        compareMatch_.cancel();
    else
        compareMatch_.scheduleAt(cycles() + static_cast<uint32_t>(compare - count() - 1) + 1);
}

void Core::setCompareLine(bool raised) const {
    if (wiring_.compareLine)
        wiring_.compareLine(raised);
}

uint32_t Core::accessDebugRegister(uint32_t address) {
    system().diagnostics().warn(
        Blame::NotModelled,
        fmt::format("debug register {} is not modelled: it reads as zero", address));
    return 0;
}

void Core::readTlb() {
    idle().noteEffect();
    const auto& [high, low] =
        state_.tlb[bitField(systemRegister(Mmucr), mmucr::kPointer, mmucr::kPointerBits)];
    systemRegister(Tlbehi) = high;
    systemRegister(Tlbelo) = low;
}

void Core::writeTlb() {
    idle().noteEffect();
    state_.tlb[bitField(systemRegister(Mmucr), mmucr::kPointer, mmucr::kPointerBits)] = {
        systemRegister(Tlbehi), systemRegister(Tlbelo)};
}

void Core::searchTlb() {
    constexpr std::array<unsigned, 4> kPageBits = {10, 12, 16, 20};
    constexpr uint32_t kAddressSpace = 0xff;

    idle().noteEffect();
    uint32_t& control = systemRegister(Mmucr);
    control |= mmucr::kNotFound;
    for (uint32_t index = 0; index < state_.tlb.size(); ++index) {
        const auto& [high, low] = state_.tlb[index];
        const uint32_t difference = high ^ systemRegister(Tlbehi);
        const bool anySpace = (control & mmucr::kShared) != 0 || (low & kEntryGlobal) != 0;
        if ((high & kEntryValid) != 0 && difference >> kPageBits[bitField(low, 2, 2)] == 0 &&
            (anySpace || (difference & kAddressSpace) == 0))
            control = (control & ~(mmucr::kNotFound | lowMask(6) << mmucr::kPointer)) |
                      index << mmucr::kPointer;
    }
}

} // namespace tonebench::avr32
