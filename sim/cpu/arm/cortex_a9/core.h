#pragma once

#include "sim/cpu/arm/common/emitter.h"
#include "sim/cpu/arm/common/semihosting.h"
#include "sim/cpu/arm/cortex_a9/context.h"
#include "sim/cpu/arm/cortex_a9/cpu.h"
#include "sim/cpu/arm/cortex_a9/level2.h"
#include "sim/cpu/arm/cortex_a9/mmu.h"
#include "sim/cpu/arm/cortex_a9/performance_monitor.h"

namespace tonebench::cortex_a9 {

/// Each by its vector's number.
enum class Exception : uint8_t {
    Undefined = 1,
    SupervisorCall,
    PrefetchAbort,
    DataAbort,
    Irq = 6,
    Fiq
};

namespace cpsr {
enum Mode : uint32_t {
    kUser = 0x10,
    kFiq = 0x11,
    kIrq = 0x12,
    kSupervisor = 0x13,
    kMonitor = 0x16,
    kAbort = 0x17,
    kUndefined = 0x1b,
    kSystem = 0x1f,
};
constexpr uint32_t kMode = 0x1f;
constexpr uint32_t kMasksFiq = 1U << 6;
constexpr uint32_t kMasksIrq = 1U << 7;
constexpr uint32_t kMasksAborts = 1U << 8;
constexpr uint32_t kMasks = kMasksFiq | kMasksIrq | kMasksAborts;
constexpr uint32_t kBigEndian = 1U << 9;

constexpr unsigned kBanks = 7;
/// Which SP, LR and SPSR a mode uses. User and System mode share the first, and a number that is no
/// mode gives kBanks.
constexpr unsigned bankOf(uint32_t mode) {
    constexpr uint64_t kByLowDigit = 0x0777'5777'4677'3210;
    return mode < kUser ? kBanks : kByLowDigit >> 4 * (mode % 16) & 15;
}
constexpr bool namesMode(uint32_t status) {
    return bankOf(status & kMode) != kBanks;
}
} // namespace cpsr

namespace sctlr {
constexpr uint32_t kMmu = 1U << 0;
constexpr uint32_t kChecksAlignment = 1U << 1;
constexpr uint32_t kDataCache = 1U << 2;
constexpr uint32_t kSwap = 1U << 10;
constexpr uint32_t kPredicts = 1U << 11;
constexpr uint32_t kInstructionCache = 1U << 12;
constexpr uint32_t kHighVectors = 1U << 13;
constexpr uint32_t kThumbHandlers = 1U << 30;
/// What the course's debugger leaves there.
constexpr uint32_t kAtStart = 0x00c5187a;
} // namespace sctlr

/// A flag for engine::Access: the instruction's first word has paid the latency for this one too.
constexpr engine::Access kInBurst = 16;

/// No route is narrower than a word, or wider than two.
constexpr uint32_t uncachedCost(const WaitStates& route, engine::Access access, Use use) {
    const uint32_t beat = use == Use::Write ? route.perWrite : route.perRead;
    if ((access & kInBurst) != 0)
        return route.beatBytes > 4 ? beat / 2 : beat;
    return route.setup + beat;
}

/// The Cortex-A9 front end of the engine: the core's state, and all that instructions do by a call.
class Core final : public arm::Core {
public:
    struct Bank {
        uint32_t sp = 0;
        uint32_t lr = 0;
        uint32_t spsr = 0;
    };
    struct Registers : arm::WideRegisters {
        uint32_t control = cpsr::kSupervisor | cpsr::kMasks; ///< CPSR's mode and masks.
        std::array<Bank, cpsr::kBanks> banks{}; ///< The current mode's SP and LR are stale here.
        std::array<uint32_t, 5> otherHigh{};    ///< R8 to R12 of FIQ mode, or in it, of the others.
        uint32_t event = 0;
    };
    /// What makes one run of an instruction slower than another, and is small enough to compare.
    struct History {
        /// Two bits for each branch: from 2 on, it is expected to be taken.
        std::array<uint32_t, timing::kBranchCounters / 16> branchCounters{};
        Events events;
    };
    struct Coprocessors {
        uint32_t systemControl = sctlr::kAtStart;
        uint32_t coprocessorAccess = 0x00f00000;
        uint32_t floatException = 1U << 30;
        uint32_t vectorBase = 0;
        uint32_t cacheSelection = 0;
        uint32_t dataFaultStatus = 0;
        uint32_t dataFaultAddress = 0;
        uint32_t instructionFaultStatus = 0;
        uint32_t instructionFaultAddress = 0;
        Mmu::Registers mmu;
        std::array<uint32_t, 16> inert{}; ///< Those that only keep what is written.
    };
    struct State {
        Registers registers;
        History history;
        Coprocessors coprocessors;
        PerformanceMonitor performance;
        Level1Cache instructionCache;
        Level1Cache dataCache;
        uint64_t overlapEnd = 0;     ///< The instruction from which a data miss costs in full.
        uint32_t checkedVectors = 0; ///< A bit for each Exception that is known to have a handler.
        uint32_t wakesOnEvent = 0;
    };

    Core(System& system, Clock& clock, const EngineOptions& options);

    std::vector<RegisterValue> registers() const override;
    std::string disassemble(uint32_t address) const override;
    std::span<const uint8_t> memoryAt(uint32_t address, uint32_t size) const override;
    arm::Registers& armRegisters() override { return state_.registers; }

    // For the chip.

    void setStart(uint32_t entry, uint32_t stackPointer);
    void requestReset();
    void setLine(Exception line, bool raised, InterruptSource source);
    void mappingsChanged();

    // For instructions. Those marked "jumps" set the next location.

    const State& state() const { return state_; }
    bool isOn(uint32_t controlBit) const {
        return (state_.coprocessors.systemControl & controlBit) != 0;
    }
    /// While the MMU is off, an instruction pays for each access as if it went to DDR.
    bool prepaysAccesses() const { return !isOn(sctlr::kMmu); }
    Mapping mappingOf(uint32_t address) const;
    /// Holds the tag of the line only while the instruction cache does.
    const uint32_t& fetchHint(uint32_t physical) const { return fetchHints_[hintIndex(physical)]; }

    // core.cpp
    void sleep(bool untilEvent);
    void signalEvent() { state_.registers.event = 1; }
    void serveHostCall();
    // memory_access.cpp
    void fetch(uint32_t physical, bool isOuterCached);
    // modes.cpp
    uint32_t readStatus(bool saved);
    /// `fields` is as MSR has it.
    void writeStatus(uint32_t value, uint32_t fields, bool saved);
    /// As CPS: `mode` is 0 to stay.
    void changeState(uint32_t toMask, uint32_t toUnmask, uint32_t mode);
    uint32_t readBanked(arm::Reg number, uint32_t mode) { return banked(number, mode); }
    void writeBanked(arm::Reg number, uint32_t value, uint32_t mode) {
        banked(number, mode) = value;
    }
    /// Whether the instruction has changed what a context holds. It must then be four bytes long.
    bool contextIsStale();
    void goOnInNewContext(); // jumps
    // exceptions.cpp
    void returnTo(uint32_t target, uint32_t status); // jumps
    void returnFromException(uint32_t target);       // jumps
    void supervisorCall();                           // jumps
    void raiseUndefined();                           // jumps
    void raisePrefetchAbort(uint32_t address);       // jumps
    void stopAtBreakpoint();
    void stopAsNotModelled(bool isNeon);
    void stopIfMemoryIsEmpty();
    // coprocessor.cpp. A name is opc1, CRn, CRm and opc2, a hexadecimal digit each.
    uint32_t readCoprocessor(uint32_t name);
    void writeCoprocessor(uint32_t name, uint32_t value);
    uint32_t readFloatControl(uint32_t number);
    void writeFloatControl(uint32_t number, uint32_t value);

private:
    struct Line {
        uint16_t raised = 0;
        InterruptSource source = 0;
    };
    /// What the rest of the chip has set, which a reset leaves alone.
    struct Inputs {
        Line irq;
        Line fiq;
        uint32_t entry = 0;
        uint32_t stackPointer = 0;
        uint32_t resetIsDue = 1;
    };

    // core.cpp
    std::optional<engine::Location> describe(engine::Builder& builder,
                                             engine::Location location) override;
    bool takeRequest() override;
    void reset();
    std::optional<Exception> dueInterrupt() const;
    bool shouldWake() const;
    void pollRequests();
    /// As decode() takes it, but with its condition.
    std::optional<uint32_t> instructionAt(uint32_t address, bool thumb) const;
    bool writeBytes(uint32_t address, std::string_view bytes);
    Context context() const { return Context::unpack(location().context); }

    // memory_access.cpp
    uint32_t load(uint32_t address, engine::Access access) override;
    void store(uint32_t address, engine::Access access, uint32_t value) override;
    template <Use kUse>
    uint32_t transfer(uint32_t address, engine::Access access, uint32_t value);
    /// These two return false after an abort.
    template <Use kUse>
    bool transferFlat(uint32_t address, engine::Access access, uint32_t& value);
    template <Use kUse>
    bool transferMapped(uint32_t address, engine::Access access, uint32_t& value);
    bool admitsUnaligned(uint32_t address, engine::Access access);
    uint32_t transferUnaligned(uint32_t address, engine::Access access, Use use, uint32_t value);
    bool changesVariable(uint32_t address, uint32_t size, uint32_t value) const;
    void bringIntoDataCache(const Region& region, uint32_t physical, bool isOuterCached);
    uint32_t lineCost(const Region& region, uint32_t physical, bool isOuterCached);
    void dropLine(uint32_t physical);
    void maintainCaches(uint32_t operation, uint32_t operand);
    uint32_t physicalAddress(uint32_t address) const override;
    static size_t hintIndex(uint32_t physical) { return physical / timing::kLineBytes % kHints; }

    // modes.cpp
    uint32_t mode() const { return state_.registers.control & cpsr::kMode; }
    uint32_t status() const;
    uint32_t& savedStatus() { return state_.registers.banks[cpsr::bankOf(mode())].spsr; }
    uint32_t& banked(arm::Reg number, uint32_t ofMode);
    void setControl(uint32_t control);
    /// For the current mode and coprocessors, with an empty pipeline.
    engine::Location startAt(uint32_t address, bool thumb, uint8_t itState = 0) const;
    /// All of CPSR, whose mode must be valid.
    void setStatus(uint32_t status, uint32_t nextPc);

    // exceptions.cpp
    void takeInterrupt(Exception line);
    void enter(Exception exception, uint32_t link, InterruptSource source);
    void raise(Exception exception, uint32_t link, const std::string& cause);
    void raiseDataAbort(uint32_t address, Use use, uint32_t abortStatus);
    uint32_t vectorOf(Exception exception) const;
    bool isDeadEnd(Exception exception) const;
    bool isEmpty(uint32_t address) const;
    bool lacksHandler(Exception exception, const std::string& name);
    std::string explainUndefined() const;
    void halt(Blame blame, std::string message);

    // coprocessor.cpp
    bool mayUseFpu() const;
    bool admitsCoprocessorAccess(uint32_t name, Use use);
    uint32_t* plainRegister(uint32_t name);
    uint32_t usePerformanceMonitor(uint32_t name, std::optional<uint32_t> value);
    void setSystemControl(uint32_t value);
    void warnOfCoprocessor(uint32_t name);

    // inspection.cpp
    engine::ProfileUnit::Stance stance() const override;
    ProfilePort::Place threadPlace() const override;
    uint32_t* generalRegister(unsigned number) override { return &state_.registers.r.at(number); }
    void addHiddenRegisters(std::vector<RegisterValue>& values) const override;
    bool writeNamedRegister(std::string_view name, uint32_t value) override;
    void forEachHiddenRegister(const std::function<void(std::string, uint32_t&)>& visit);
    std::string disassemble(uint32_t address, bool thumb) const;

    static constexpr size_t kHints = 1024;

    State state_;
    Inputs inputs_;
    Mmu mmu_;
    Level2 level2_;
    arm::Semihosting semihosting_{*this, std::bind_front(&Core::writeBytes, this)};
    std::array<InterruptSource, 5> sources_{}; ///< By Exception, for those that are not lines.
    std::array<uint32_t, kHints> fetchHints_{};
    std::optional<uint32_t> interruptedSp_; ///< Only while a handler is being entered.
    bool fastMapIsPrivileged_ = false;      ///< It may allow what User mode must not do.
};

} // namespace tonebench::cortex_a9
