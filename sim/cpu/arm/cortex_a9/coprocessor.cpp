// CP15, and the FPU's control registers.

#include "sim/cpu/arm/cortex_a9/core.h"

#include <fmt/core.h>

namespace tonebench::cortex_a9 {
namespace {

enum Name : uint32_t {
    kSystemControl = 0x0100,
    kCoprocessorAccess = 0x0102,
    kTableBase0 = 0x0200,
    kTableBase1 = 0x0201,
    kTableControl = 0x0202,
    kDomains = 0x0300,
    kDataFaultStatus = 0x0500,
    kInstructionFaultStatus = 0x0501,
    kDataFaultAddress = 0x0600,
    kInstructionFaultAddress = 0x0602,
    kVectorBase = 0x0c00,
    kInterruptStatus = 0x0c10,
    kUserThreadId = 0x0d02,
    kUserReadOnlyThreadId = 0x0d03,
    kCacheSize = 0x1000,
    kCacheSelection = 0x2000,
};

// By opc1 and CRn.
constexpr uint32_t kCacheOperations = 0x07;
constexpr uint32_t kTlbOperations = 0x08;
constexpr uint32_t kPerformanceRegisters = 0x09;

constexpr std::pair<uint32_t, uint32_t> kConstants[] = {
    {0x0000, 0x413fc090}, // MIDR: r3p0
    {0x0001, 0x83338003}, // CTR
    {0x0002, 0},          // TCMTR
    {0x0003, 0x00000402}, // TLBTR
    {0x0005, 0x80000000}, // MPIDR: the first core
    {0x0006, 0},          // REVIDR
    {0x0010, 0x00001231}, {0x0011, 0x00000011}, {0x0012, 0x00010444}, {0x0013, 0}, // Features
    {0x0014, 0x00100103}, {0x0015, 0x20000000}, {0x0016, 0x01230000}, {0x0017, 0x00102111},
    {0x0020, 0x00101111}, {0x0021, 0x13112111}, {0x0022, 0x21232041}, {0x0023, 0x11112131},
    {0x0024, 0x00011142}, {0x0025, 0},          {0x1001, 0x09200003}, // CLIDR
    {0x1007, 0},                                                      // AIDR
    {0x4f00, 0xfffec000},                                             // CBAR
};
/// CCSIDR of the data and of the instruction cache.
constexpr std::array<uint32_t, 2> kCacheSizes = {0x701fe019, 0x201fe019};

/// ACTLR, SCR, NSACR, PRRR, NMRR, MVBAR, FCSEIDR, CONTEXTIDR, the thread IDs, power control and the
/// diagnostic register that start-up code uses for errata.
constexpr std::array<uint32_t, 13> kInert = {
    0x0101, 0x0110, 0x0112, 0x0a20,        0x0a21,
    0x0c01, 0x0d00, 0x0d01, kUserThreadId, kUserReadOnlyThreadId,
    0x0d04, 0x0f00, 0x0f01};

constexpr uint32_t kFixedControl = 0x00c50078;
constexpr uint32_t kWritableControl = 0x72007c07;
/// TEX remapping, the access flag and big-endian handlers.
constexpr uint32_t kControlNotModelled = 0x32000000;
constexpr uint32_t kFloatException = 8;

bool isBarrier(uint32_t name) {
    return name == 0x0754 || name == 0x07a4 || name == 0x07a5;
}

} // namespace

bool Core::admitsCoprocessorAccess(uint32_t name, Use use) {
    const bool isOpen = name >> 8 == kPerformanceRegisters
                            ? (name % 256 == PerformanceMonitor::kUserEnable
                                   ? use == Use::Read
                                   : state_.performance.admitsUser() &&
                                         name % 256 < PerformanceMonitor::kUserEnable)
                            : isBarrier(name) || name == kUserThreadId ||
                                  (name == kUserReadOnlyThreadId && use == Use::Read);
    if (mode() != cpsr::kUser || isOpen)
        return true;
    raiseUndefined();
    return false;
}

uint32_t* Core::plainRegister(uint32_t name) {
    Coprocessors& now = state_.coprocessors;
    switch (name) {
    case kSystemControl: return &now.systemControl;
    case kCoprocessorAccess: return &now.coprocessorAccess;
    case kTableBase0:
    case kTableBase1: return &now.mmu.tableBases[name - kTableBase0];
    case kTableControl: return &now.mmu.tableControl;
    case kDomains: return &now.mmu.domains;
    case kDataFaultStatus: return &now.dataFaultStatus;
    case kInstructionFaultStatus: return &now.instructionFaultStatus;
    case kDataFaultAddress: return &now.dataFaultAddress;
    case kInstructionFaultAddress: return &now.instructionFaultAddress;
    case kVectorBase: return &now.vectorBase;
    case kCacheSelection: return &now.cacheSelection;
    default: break;
    }
    const size_t index = std::find(kInert.begin(), kInert.end(), name) - kInert.begin();
    return index < kInert.size() ? &now.inert.at(index) : nullptr;
}

uint32_t Core::readCoprocessor(uint32_t name) {
    if (!admitsCoprocessorAccess(name, Use::Read))
        return 0;
    if (const uint32_t* plain = plainRegister(name))
        return *plain;
    if (name >> 8 == kPerformanceRegisters && PerformanceMonitor::has(name % 256))
        return usePerformanceMonitor(name % 256, std::nullopt);
    if (name == kCacheSize)
        return kCacheSizes[state_.coprocessors.cacheSelection % 2];
    if (name == kInterruptStatus)
        return inputs_.irq.raised * cpsr::kMasksIrq | inputs_.fiq.raised * cpsr::kMasksFiq;
    for (const auto& [known, value] : kConstants)
        if (known == name)
            return value;
    warnOfCoprocessor(name);
    return 0;
}

void Core::writeCoprocessor(uint32_t name, uint32_t value) {
    if (!admitsCoprocessorAccess(name, Use::Write) || isBarrier(name))
        return;
    idle().noteEffect();
    if (name == kSystemControl) {
        setSystemControl(value);
    } else if (uint32_t* plain = plainRegister(name)) {
        const uint32_t mask = name == kVectorBase          ? ~31U
                              : name == kCoprocessorAccess ? 0xc0f00000
                                                           : ~0U;
        const bool changes = std::exchange(*plain, value & mask) != (value & mask);
        if (changes && name >= kTableBase0 && name <= kDomains && isOn(sctlr::kMmu))
            mappingsChanged();
    } else if (name >> 8 == kPerformanceRegisters && PerformanceMonitor::has(name % 256)) {
        usePerformanceMonitor(name % 256, value);
    } else if (name >> 8 == kCacheOperations && bitField(name, 4, 4) != 8) {
        maintainCaches(name % 256, value);
    } else if (name >> 8 != kTlbOperations) {
        warnOfCoprocessor(name);
    }
}

void Core::setSystemControl(uint32_t value) {
    if ((value & kControlNotModelled) != 0)
        system().diagnostics().warn(
            Blame::NotModelled, "SCTLR's TRE, AFE and EE bits are not modelled: they do nothing");
    const uint32_t control = (value & kWritableControl) | kFixedControl;
    if (std::exchange(state_.coprocessors.systemControl, control) != control)
        mappingsChanged();
}

uint32_t Core::usePerformanceMonitor(uint32_t name, std::optional<uint32_t> value) {
    PerformanceMonitor& monitor = state_.performance;
    idle().noteEffect();
    monitor.advance(counters(), state_.history.events);
    if (!value)
        return monitor.read(name);

    if (name == PerformanceMonitor::kEventType && !PerformanceMonitor::counts(*value % 256))
        system().diagnostics().warn(
            Blame::NotModelled,
            fmt::format("performance event {:#04x} is not modelled: its counter stands still",
                        *value % 256));
    if (name == PerformanceMonitor::kInterruptEnableSet && *value != 0)
        system().diagnostics().warn(Blame::NotModelled,
                                    "the performance counters' interrupt is not modelled");
    const bool hadDetail = monitor.wantsDetail();
    monitor.write(name, *value);
    if (monitor.wantsDetail() != hadDetail)
        retireAllCode();
    return 0;
}

void Core::warnOfCoprocessor(uint32_t name) {
    system().diagnostics().warn(
        Blame::NotModelled,
        fmt::format("p15, {}, c{}, c{}, {} is not modelled: it reads as zero and ignores writes",
                    name >> 12, bitField(name, 8, 4), bitField(name, 4, 4), name % 16));
}

// The FPU.

bool Core::mayUseFpu() const {
    const uint32_t access = bitField(state_.coprocessors.coprocessorAccess, 20, 2);
    return access == 3 || (access == 1 && mode() != cpsr::kUser);
}

uint32_t Core::readFloatControl(uint32_t number) {
    if (mayUseFpu() && mode() != cpsr::kUser) {
        switch (number) {
        case 0: return 0x41033094; // FPSID
        case 6: return 0x01000011; // MVFR1, without NEON
        case 7: return 0x10110222; // MVFR0
        case kFloatException: return state_.coprocessors.floatException;
        default: break;
        }
    }
    raiseUndefined();
    return 0;
}

void Core::writeFloatControl(uint32_t number, uint32_t value) {
    if (!mayUseFpu() || mode() == cpsr::kUser)
        return raiseUndefined();
    if (number != kFloatException)
        return;
    idle().noteEffect();
    state_.coprocessors.floatException = value & 1U << 30;
}

} // namespace tonebench::cortex_a9
