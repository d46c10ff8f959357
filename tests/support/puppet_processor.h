#pragma once

#include "sim/kernel/system.h"

#include <array>

namespace tonebench {

/// A 20 MHz processor that executes nothing: a test moves its counters and writes its memory.
class PuppetProcessor : public Processor {
public:
    static constexpr Time kCycle = 50 * kNanosecond;
    /// So that, as on a real core, a run ends beyond its limit.
    static constexpr Cycles kInstructionCycles = 7;
    static constexpr uint32_t kMemoryBase = 0x1000;

    explicit PuppetProcessor(System& system) {
        system.attach(*this);
        system.savedState().add("puppet", bytesOf(totals));
    }

    void run(Time limit) override {
        const Time length = kInstructionCycles * kCycle;
        execute(limit > time() ? (limit - time() + length - 1) / length : 0);
    }
    void step(Time /*limit*/) override { execute(1); }
    void yield() override {}

    Time time() const override { return totals.cycles * kCycle; }
    Frequency frequency() const override { return {kSecond / kCycle}; }
    CpuCounters counters() const override { return totals; }
    uint32_t pc() const override { return 0x104; }
    std::vector<RegisterValue> registers() const override { return {{"r0", 0xabcd}}; }
    std::string disassemble(uint32_t /*address*/) const override { return "nop"; }
    std::span<const uint8_t> memoryAt(uint32_t address, uint32_t size) const override {
        if (address < kMemoryBase || address - kMemoryBase + size > memory.size())
            return {};
        return std::span(memory).subspan(address - kMemoryBase, size);
    }

    void store(uint32_t address, unsigned size, uint32_t value) {
        storeValue(&memory.at(address - kMemoryBase), size, ByteOrder::Big, value);
    }

    CpuCounters totals;
    std::array<uint8_t, 256> memory{};

private:
    void execute(uint64_t instructions) {
        totals.instructions += instructions;
        totals.cycles += instructions * kInstructionCycles;
    }
};

} // namespace tonebench
