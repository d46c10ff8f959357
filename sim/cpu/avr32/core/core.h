#pragma once

#include "sim/cpu/avr32/core/branch_targets.h"
#include "sim/cpu/avr32/core/cpu.h"
#include "sim/cpu/avr32/core/memory_timing.h"
#include "sim/cpu/avr32/core/mmu.h"
#include "sim/cpu/avr32/core/registers.h"
#include "sim/cpu/engine/core.h"

namespace tonebench::avr32 {

/// Parts of the chip whose use stops the run.
enum class Unmodelled : uint8_t { Java, PixelCoprocessor };

/// A flag for engine::Access. The AP core moves single words at any address.
constexpr engine::Access kMayBeUnaligned = 8;

/// The AVR32 front end of the engine: the core's state, and all that instructions do by a call.
class Core final : public engine::Core {
public:
    struct State {
        Registers registers;
        struct History {
            std::array<uint32_t, timing::kReturnStack> returnStack{};
            uint32_t surprises = 0;
        } history;
        BranchTargets branchTargets;
        MemoryTiming::State memory;

        std::array<uint32_t, static_cast<size_t>(SystemRegister::Bear) / 4 + 1> system{};
        Mmu mmu;
        uint32_t countOffset = 0;
        bool hasVectors = false; ///< EVBA has been written.
    };

    Core(System& system, Clock& clock, const EngineOptions& options, CpuWiring wiring);

    void requestReset(uint32_t startAddress);
    void setInterruptRequest(std::optional<InterruptRequest> request);
    void setNmi(bool raised);

    std::vector<RegisterValue> registers() const override;
    std::string disassemble(uint32_t address) const override;
    std::span<const uint8_t> memoryAt(uint32_t address, uint32_t size) const override;

    // For instructions. Those marked "jumps" set the next location.

    State& state() { return state_; }
    uint32_t& systemRegister(SystemRegister name, unsigned later = 0) {
        return state_.system[static_cast<size_t>(name) / 4 + later];
    }

    // core.cpp
    void trainBranch(uint32_t pc, bool taken, uint32_t penalty);
    void mispredict(uint32_t penalty);
    void sleep(uint32_t mode);
    void pollRequests();
    // memory_access.cpp
    void fetch(uint32_t physical, bool cached);
    void prefetch(uint32_t address);
    void maintainCache(uint32_t operand, uint32_t operation);
    void synchronize();
    // exceptions.cpp
    void raise(Exception exception, uint32_t address);
    void stopAt(Unmodelled part);
    void supervisorCall();                                              // jumps
    void returnFromEvent();                                             // jumps
    void returnFromCall(SystemRegister status, SystemRegister address); // jumps
    // system_registers.cpp
    uint32_t readSystemRegister(SystemRegister name);
    void writeSystemRegister(SystemRegister name, uint32_t value);
    void jumpWithStatus(uint32_t pc, uint32_t status); // jumps
    uint32_t accessDebugRegister(uint32_t address);
    void readTlb();
    void writeTlb();
    void searchTlb();
    // debugger_calls.cpp
    void breakpoint(); // jumps

private:
    struct Target : Translation {
        uint32_t address = 0;
        const Region* region = nullptr;
    };

    /// What other chips drive, which a reset leaves alone.
    struct Inputs {
        std::optional<uint32_t> resetTo = kResetAddress;
        std::optional<InterruptRequest> interrupt;
        bool nmi = false;
    };

    std::optional<engine::Location> describe(engine::Builder& builder,
                                             engine::Location location) override;
    uint32_t load(uint32_t address, engine::Access access) override;
    void store(uint32_t address, engine::Access access, uint32_t value) override;
    bool takeRequest() override;
    engine::ProfileUnit::Stance stance() const override;
    ProfilePort::Place threadPlace() const override;
    uint32_t* generalRegister(unsigned number) override { return &reg(number); }
    void addHiddenRegisters(std::vector<RegisterValue>& values) const override;
    bool writeNamedRegister(std::string_view name, uint32_t value) override;

    Mode mode() const { return state_.registers.mode(); }
    uint32_t& reg(unsigned number) { return state_.registers.of(mode(), number); }
    /// Left-aligned, as decode() takes it.
    std::optional<uint32_t> instructionAt(uint32_t address) const;
    void reset(uint32_t startAddress);
    void wake() override;
    bool interruptIsDue() const;
    bool nmiIsDue() const { return inputs_.nmi && mode() != Mode::Nmi; }
    void takeInterrupt(Mode handlerMode, uint32_t offset, uint32_t masks, InterruptSource source);

    uint32_t physicalAddress(uint32_t address) const override {
        return state_.mmu.translate(address, Use::Read).physical;
    }
    Target locate(uint32_t address, Use use, Mode from) const;
    bool admit(const Target& target, engine::Access access, Use use);
    Target locatePlainly(uint32_t address, uint32_t size) const;
    [[gnu::noinline]] uint32_t loadAnywhere(uint32_t address, engine::Access access);
    [[gnu::noinline]] void storeAnywhere(uint32_t address, engine::Access access, uint32_t value);
    uint32_t loadAligned(const Target& target, uint32_t size);
    void storeAligned(const Target& target, uint32_t size, uint32_t value);
    void mapNewestLine(const Target& target);

    void enterEvent(Mode eventMode, uint32_t returnAddress, uint32_t handler, uint32_t masks);
    std::string explain(Exception exception, uint32_t address) const;
    bool isDeadEnd(uint32_t handler) const;
    void halt(Blame blame, std::string message);

    void changeMapping(const std::function<void()>& change);
    void stageEntry(Mmu::Entry entry);
    uint32_t count() const;
    void scheduleCompare();
    void setCompareLine(bool raised) const;

    std::optional<int32_t> serveDebuggerCall(uint32_t number);
    bool storeForDebugger(uint32_t address, std::span<const uint32_t> words);

    State state_;
    Inputs inputs_;
    MemoryTiming memoryTiming_;
    CpuWiring wiring_;
    ClockEvent compareMatch_;
    InterruptSource nmiSource_;
};

} // namespace tonebench::avr32
