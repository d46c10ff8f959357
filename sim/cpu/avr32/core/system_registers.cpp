// What mfsr and mtsr reach: the status register, COUNT and COMPARE, and the MMU's interface.

#include "sim/cpu/avr32/core/core.h"
#include "sim/cpu/avr32/core/pipeline.h"
#include "sim/cpu/avr32/isa/encoding.h"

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
    case Mmucr: return state_.mmu.control;
    case Tlbehi: return state_.mmu.staged.high;
    case Tlbelo: return state_.mmu.staged.low;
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
    case Mmucr: changeMapping([&] { state_.mmu.setControl(value); }); return;
    case Tlbehi: stageEntry({value, state_.mmu.staged.low}); return;
    case Tlbelo: state_.mmu.staged.low = value; return;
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

/// What a debugger needs to follow a handler back to the code that it interrupted.
void Core::addHiddenRegisters(std::vector<RegisterValue>& values) const {
    constexpr std::array kBanks = {"sup", "int0", "int1", "int2", "int3", "ex", "nmi"};
    for (size_t bank = 0; bank < kBanks.size(); ++bank) {
        values.push_back({fmt::format("rsr_{}", kBanks[bank]),
                          state_.system[static_cast<size_t>(RsrSup) / 4 + bank]});
        values.push_back({fmt::format("rar_{}", kBanks[bank]),
                          state_.system[static_cast<size_t>(RarSup) / 4 + bank]});
    }
    values.push_back({"sp_app", state_.registers.of(Mode::Application, kSp)});
    values.push_back({"lr_app", state_.registers.of(Mode::Application, kLr)});
}

bool Core::writeNamedRegister(std::string_view name, uint32_t value) {
    if (name == "sr")
        jumpWithStatus(pc(), value);
    return name == "sr";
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

/// Code was described, and the fast map filled, under the old mapping.
void Core::changeMapping(const std::function<void()>& change) {
    const bool wasPaging = state_.mmu.paging();
    change();
    if (wasPaging || state_.mmu.paging())
        retireAllCode();
}

void Core::stageEntry(Mmu::Entry entry) {
    if (((entry.high ^ state_.mmu.staged.high) & Mmu::kAddressSpace) == 0)
        state_.mmu.staged = entry;
    else
        changeMapping([&] { state_.mmu.staged = entry; });
}

void Core::readTlb() {
    idle().noteEffect();
    stageEntry(state_.mmu.pointedEntry());
}

void Core::writeTlb() {
    idle().noteEffect();
    changeMapping([this] { state_.mmu.pointedEntry() = state_.mmu.staged; });
}

void Core::searchTlb() {
    idle().noteEffect();
    state_.mmu.search();
}

} // namespace tonebench::avr32
