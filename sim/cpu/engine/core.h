#pragma once

#include "sim/cpu/engine/builder.h"
#include "sim/cpu/engine/code_map.h"
#include "sim/cpu/engine/debug_unit.h"
#include "sim/cpu/engine/idle_detector.h"
#include "sim/cpu/engine/interpreter.h"
#include "sim/cpu/engine/memory_unit.h"
#include "sim/cpu/engine/profile_unit.h"
#include "sim/kernel/clock.h"
#include "sim/kernel/peripheral.h"
#include "sim/kernel/system.h"

#include <utility>

namespace tonebench::engine {

/// What every kind of CPU shares: keeping time, choosing an executor, sleep, idle loops, and code
/// that is written at run time. A front end derives from it and supplies the instruction set.
class Core : public Processor {
public:
    Core(const Core&) = delete;
    Core& operator=(const Core&) = delete;

    void run(Time limit) final;
    void step(Time limit) final;
    void yield() final { progress_.stopNow(); }
    Time time() const final { return clock_.timeOf(progress_.cycles()); }
    Frequency frequency() const final { return clock_.frequency(); }
    CpuCounters counters() const final;
    uint32_t pc() const final { return progress_.location.pc; }
    DebugPort* debugPort() final { return &debug_; }
    ProfilePort* profilePort() final { return &profile_; }

    // For executors.

    /// Also the base of the offsets in Get and Set.
    Progress& progress() { return progress_; }
    FastMap& fastMap() { return fastMap_; }
    System& system() const { return system_; }
    /// The third operand of the Float whose helper is running.
    uint32_t& addend() { return addend_; }
    /// A block of one instruction is described without short cuts.
    Program describeBlock(Location start, unsigned mostInstructions);
    /// The host code behind a node that calls any.
    static Helper helperOf(const Node& node);
    /// Whether the helper that just ran has abandoned its instruction.
    bool takeAbandonment() { return std::exchange(abandoned_, false); }

protected:
    Core(System& system, Clock& clock, const EngineOptions& options, const FastMap& fastMap);

    // What a front end supplies.

    /// Adds one instruction. Returns where execution goes on, unless it ended in a jump.
    virtual std::optional<Location> describe(Builder& builder, Location location) = 0;
    /// The whole memory model. Both may call mapFast() to spare later calls.
    virtual uint32_t load(uint32_t address, Access access) = 0;
    virtual void store(uint32_t address, Access access, uint32_t value) = 0;
    /// Takes a pending reset or interrupt between instructions, and says whether it did. Whatever
    /// makes one pending must yield().
    virtual bool takeRequest() = 0;

    // What it supplies for a debugger.

    /// Without cost or fault.
    virtual uint32_t physicalAddress(uint32_t address) const { return address; }
    /// From 0 to 14, in the current mode.
    virtual uint32_t* generalRegister(unsigned /*number*/) { return nullptr; }
    virtual void addHiddenRegisters(std::vector<RegisterValue>& /*values*/) const {}
    /// Any but the general ones and the pc. False if there is no such register.
    virtual bool writeNamedRegister(std::string_view /*name*/, uint32_t /*value*/) { return false; }
    /// Ends a sleep.
    virtual void wake() { setAsleep(false); }

    // And for a profiler.

    virtual ProfileUnit::Stance stance() const { return {}; }
    /// As ProfilePort's, for an outermost handler.
    virtual ProfilePort::Place threadPlace() const { return {}; }

    // What a front end may use.

    Cycles cycles() const { return progress_.cycles(); }
    Location location() const { return progress_.location; }
    void stall(uint32_t count) { progress_.budget -= count; }
    /// The same, with the reason that a profile is to give.
    void stall(uint32_t count, Stall kind) {
        stall(count);
        profile_.noteStall(kind, count);
    }
    /// Ends the current instruction at once, from within load(), store() or a call.
    void abandonFor(Location next);
    void setAsleep(bool asleep);
    void enterHandler(InterruptSource source);
    void leaveHandler();
    IdleDetector& idle() { return idle_; }

    /// Call it from describe() for the bytes that the instruction came from.
    void noteCode(const Region& region, uint32_t physical, uint32_t size);
    /// For a change in what addresses mean or cost. It takes effect after the current instruction.
    void retireAllCode();
    /// These take aligned accesses, and leave wait states to the caller.
    uint32_t readRegion(const Region& region, uint32_t physical, uint32_t size);
    void writeRegion(const Region& region, uint32_t physical, uint32_t size, uint32_t value);
    void mapFast(uint32_t address, const Region& region, uint32_t physical, bool writable);

private:
    friend class DebugUnit;
    friend class ProfileUnit;

    bool prepare(Time limit);
    void stepInstruction();
    void reachBreakpoint() { debug_.trap(); }
    [[gnu::noinline]] void forgetRetiredCode();
    void forgetAllCode();
    /// Whether an access to it concerns nothing but the peripheral.
    bool isRoutine(const Peripheral& peripheral) const {
        return progress_.budget > 0 && !idle_.watching() && profile_.noted(peripheral);
    }
    // What readRegion() and writeRegion() do when something else must see the access.
    [[gnu::noinline]] uint32_t readInFull(const Region& region, uint32_t physical, uint32_t size);
    [[gnu::noinline]] void writeInFull(const Region& region, uint32_t physical, uint32_t size,
                                       uint32_t value);
    template <typename Transfer>
    void accessPeripheral(Peripheral& peripheral, const Transfer& transfer);
    [[gnu::noinline]] void warnOfStoreToFlash(const Memory& flash);
    void reachLoopHead() { profile_.on() ? profile_.reachLoopHead() : idle_.reachHead(); }
    void storeHelper(uint32_t address, uint32_t value, Access access) {
        store(address, access, value);
    }
    uint32_t loadHelper(uint32_t address, uint32_t /*unused*/, Access access) {
        return load(address, access);
    }

    System& system_;
    Clock& clock_;
    FastMap fastMap_;
    CodeMap codeMap_;
    IdleDetector idle_;
    DebugUnit debug_{*this};
    ProfileUnit profile_{*this, system_.savedState()};
    Interpreter interpreter_{*this};
    std::unique_ptr<Executor> translator_;
    std::vector<Location> retired_;
    std::vector<uint8_t> peripheralBefore_;
    Location describing_;
    uint32_t addend_ = 0;
    bool allRetired_ = false;
    bool abandoned_ = false;
    bool isDescribing_ = false;
    /// Last, so that the front end's registers follow within a short displacement.
    Progress progress_;
};

// Every access that misses the fast map comes through these.

[[gnu::always_inline]] inline uint32_t Core::readRegion(const Region& region, uint32_t physical,
                                                        uint32_t size) {
    if (debug_.watching())
        return readInFull(region, physical, size);
    if (region.memory != nullptr)
        return loadUnit(region.hostAddress(physical), size, system_.bus().byteOrder());
    return isRoutine(*region.peripheral) ? region.peripheral->read(physical - region.base, size)
                                         : readInFull(region, physical, size);
}

[[gnu::always_inline]] inline void Core::writeRegion(const Region& region, uint32_t physical,
                                                     uint32_t size, uint32_t value) {
    const Memory* memory = region.memory;
    if (memory == nullptr && !debug_.watching() && isRoutine(*region.peripheral))
        region.peripheral->write(physical - region.base, value, size);
    else if (memory != nullptr && memory->writable() && !debug_.watching() && !idle_.watching() &&
             !memory->watched(physical - region.base, size) && !codeMap_.pieceMayHoldCode(physical))
        storeUnit(region.hostAddress(physical), size, system_.bus().byteOrder(), value);
    else
        writeInFull(region, physical, size, value);
}

[[gnu::always_inline]] inline void Core::mapFast(uint32_t address, const Region& region,
                                                 uint32_t physical, bool writable) {
    const uint32_t piece = 1U << fastMap_.pieceBits();
    fastMap_.map(address, region.hostAddress(physical),
                 writable && region.memory->writable() && !codeMap_.pieceHoldsCode(physical) &&
                     !region.memory->watched((physical - region.base) & -piece, piece) &&
                     !(debug_.watching() && debug_.watches(physical & -piece, piece)));
}

} // namespace tonebench::engine
