#pragma once

#include "sim/cpu/arm/common/semihosting.h"
#include "sim/cpu/arm/cortex_m/context.h"
#include "sim/cpu/arm/cortex_m/debug_blocks.h"
#include "sim/cpu/arm/cortex_m/flash_reader.h"
#include "sim/cpu/arm/cortex_m/system_control.h"
#include "sim/cpu/arm/cortex_m/systick.h"
#include "sim/cpu/arm/cortex_m/timing.h"

namespace tonebench::cortex_m {

/// Each by its bit in CFSR.
enum class Fault : uint8_t {
    InstructionAccess = 0,
    InstructionBus = 8,
    DataBus = 9,
    Undefined = 16,
    InvalidState = 17,
    InvalidReturn = 18,
    NoCoprocessor = 19,
    Unaligned = 24,
    DivideByZero = 25,
};

/// Jumps from here on return from an exception.
constexpr uint32_t kFirstReturnCode = 0xf0000000;

/// The Cortex-M front end of the engine: the core's state, and all that instructions do by a call.
class Core final : public arm::Core {
public:
    // CONTROL
    static constexpr uint32_t kUnprivileged = 1U << 0;
    static constexpr uint32_t kOnProcessStack = 1U << 1;
    static constexpr uint32_t kUsesFpu = 1U << 2;

    struct Registers : arm::Registers {
        uint32_t otherSp = 0;
        uint32_t exception = kNoException; ///< IPSR.
        uint32_t primask = 0;
        uint32_t faultmask = 0;
        uint32_t basepri = 0;
        uint32_t control = 0;
        uint32_t event = 0;
    };
    struct State {
        Registers registers;
        /// The next floating-point instruction has no fault to raise and nothing to stack.
        uint32_t fpuIsReady = 0;
        bool wakesOnEvent = false;
        bool sleepsDeeply = false;
    };

    Core(System& system, Clock& clock, const EngineOptions& options, const CpuConfig& config,
         CpuWiring wiring);

    std::vector<RegisterValue> registers() const override;
    std::string disassemble(uint32_t address) const override;
    std::span<const uint8_t> memoryAt(uint32_t address, uint32_t size) const override;
    arm::Registers& armRegisters() override { return state_.registers; }

    // For the chip, and for the system blocks.

    Nvic& nvic() { return nvic_; }
    void requestReset();
    void requestSystemReset();
    void signalEvent();
    void setFlashTiming(const FlashTiming& timing);
    void retargetAlias(uint32_t base, uint32_t target);
    void setVectorTable(uint32_t address) { inputs_.vectorTable = address; }
    void invalidateFlashCaches(bool instructions, bool data);
    void codeChanged() { retireAllCode(); }
    void recheckFpu();

    // For instructions. Those marked "jumps" set the next location.

    Model model() const { return model_; }
    const Timing& timing() const { return model_ == Model::M0 ? kM0Timing : kM4Timing; }
    const State& state() const { return state_; }
    const FlashReader& flash() const { return flash_; }
    /// Through any alias.
    uint32_t busAddress(uint32_t address) const;
    bool isFlash(uint32_t address) const;

    // core.cpp
    void sleep(bool untilEvent);
    // memory_access.cpp. These two take bus addresses.
    void fetchFromFlash(uint32_t address) {
        stall(flash_.fetch(address, cycles()),
              flash_.timing().instructionCacheLines != 0 ? Stall::CacheMiss : Stall::WaitStates);
    }
    void loadFromFlash(uint32_t address) {
        stall(flash_.load(address), flash_.loadsVary() ? Stall::CacheMiss : Stall::WaitStates);
    }
    // exceptions.cpp
    void supervisorCall();
    void exchangeSpecially(uint32_t target); // jumps
    void prepareFpu();
    // faults.cpp
    void raise(Fault fault, uint32_t address);
    void divideByZero();
    void breakpoint(uint32_t number);
    // special_registers.cpp
    uint32_t readSpecial(uint32_t number);
    void writeSpecial(uint32_t number, uint32_t value, uint32_t mask);

private:
    /// What the rest of the chip has set, which a reset leaves alone.
    struct Inputs {
        std::array<Alias, 8> aliases{};
        uint32_t aliasCount = 0;
        uint32_t vectorTable = 0;
        uint32_t resetIsDue = 1;
    };

    // core.cpp
    std::optional<engine::Location> describe(engine::Builder& builder,
                                             engine::Location location) override;
    bool takeRequest() override;
    void mapSystemBlocks();
    void reset();
    void wake() override;
    bool shouldWake() const;
    void pollRequests();
    /// As decode() takes it.
    std::optional<uint32_t> instructionAt(uint32_t address) const;
    std::optional<uint32_t> wordAt(uint32_t address) const;
    uint32_t xpsr() const;
    uint32_t& sp() { return state_.registers.r[arm::SP]; }
    SystemControl::State& scb() { return control_.state(); }

    // memory_access.cpp
    uint32_t load(uint32_t address, engine::Access access) override;
    void store(uint32_t address, engine::Access access, uint32_t value) override;
    void chooseWindow();
    const Region* plainRegionAt(uint32_t address, uint32_t size) const;
    const Region* reach(uint32_t physical, uint32_t address);
    uint32_t loadFrom(const Region& region, uint32_t address, uint32_t physical, uint32_t size);
    [[gnu::noinline]] uint32_t loadFromMemory(const Region& region, uint32_t address,
                                              uint32_t physical, uint32_t size);
    [[gnu::noinline]] uint32_t loadAnywhere(uint32_t address, engine::Access access);
    [[gnu::noinline]] void storeAnywhere(uint32_t address, engine::Access access, uint32_t value);
    bool allowUnaligned(uint32_t address, engine::Access access);
    bool isBitBand(uint32_t address) const;
    // Those that return a bool return false after a fault.
    uint32_t loadUnaligned(uint32_t address, engine::Access access);
    void storeUnaligned(uint32_t address, engine::Access access, uint32_t value);
    bool loadAligned(uint32_t address, uint32_t size, uint32_t& value);
    bool storeAligned(uint32_t address, uint32_t size, uint32_t value);
    bool loadBit(uint32_t address, uint32_t size, uint32_t& value);
    bool storeBit(uint32_t address, uint32_t size, uint32_t value);
    /// Without cost or fault. These fail unless all of it is in one memory, or one RAM.
    bool readWords(uint32_t address, std::span<uint32_t> words) const;
    bool writeWords(uint32_t address, std::span<const uint32_t> words);
    bool writeBytes(uint32_t address, std::string_view bytes);

    // exceptions.cpp
    int executionPriority(bool withPrimask = true) const;
    uint32_t dueException(bool withPrimask = true) const;
    void takeException();
    bool pushFrame();
    bool pushFloats(uint32_t address);
    void startHandler(uint32_t exception);
    void returnFromException(uint32_t code);
    bool isValidReturn(uint32_t code) const;
    void popFrame(uint32_t code);
    uint32_t handlerOf(uint32_t exception) const;

    // faults.cpp
    /// Pends an exception that cannot wait, or else HardFault. Returns false if the run has
    /// stopped.
    bool escalate(uint32_t exception, const std::string& cause);
    bool canTake(uint32_t exception) const;
    std::string explain(Fault fault, uint32_t address) const;
    bool isDeadEnd(uint32_t handler) const;
    void stopAtMissingHandler(uint32_t exception);
    void stopAtBadStack(uint32_t address);
    void halt(std::string message);

    // special_registers.cpp
    bool isPrivileged() const;
    void selectStack(bool process);

    // For a profiler.
    engine::ProfileUnit::Stance stance() const override;
    ProfilePort::Place threadPlace() const override;

    // For a debugger.
    uint32_t physicalAddress(uint32_t address) const override { return busAddress(address); }
    uint32_t* generalRegister(unsigned number) override { return &state_.registers.r.at(number); }
    bool writeNamedRegister(std::string_view name, uint32_t value) override;

    State state_;
    Model model_;
    Inputs inputs_;
    FlashReader flash_;
    CpuWiring wiring_;
    Nvic nvic_;
    SysTick sysTick_;
    SystemControl control_;
    Dwt dwt_;
    Itm itm_;
    std::array<Register, 2> auxiliaryRegisters_;
    InertBlock auxiliary_;
    InertBlock tracePort_;
    arm::Semihosting semihosting_{*this, std::bind_front(&Core::writeBytes, this)};
    WaitStates noWaitStates_;
};

} // namespace tonebench::cortex_m
