#pragma once

#include "sim/cpu/arm/common/encoding.h"
#include "sim/cpu/arm/cortex_a9/core.h"

namespace tonebench::cortex_a9 {

using engine::Value;

/// The encoding tables of an instruction set, in the order in which to search them.
std::span<const arm::EncodingTable> tablesOf(bool thumb);

/// Whether a 32-bit instruction is for coprocessor 10 or 11.
constexpr bool isForFpu(uint32_t word) {
    return (word & 0x0c000e00) == 0x0c000a00 && bitField(word, 24, 2) != 3;
}

/// Gives the shared behaviours a Cortex-A9's pipeline, caches and exceptions.
class Emitter final : public arm::Emitter {
public:
    Emitter(const Core& core, engine::Builder& builder, engine::Location location, unsigned length);

    void describe(uint32_t word);
    const Core& core() const { return core_; }
    using arm::Emitter::leaveThrough;

    void undefined() override { leaveThrough(engine::helper<&Core::raiseUndefined>); }
    void supervisorCall() override;
    void breakpoint(uint32_t number) override;
    void hint(arm::Hint hint) override;
    void useFpu() override {}
    void beginDivision(Value /*dividend*/, Value /*divisor*/) override { undefined(); }

private:
    /// What an instruction does to the FPU's backlog.
    struct FloatStep {
        unsigned wait;
        unsigned backlog; ///< As the instruction begins.
    };

    unsigned cyclesFor(const arm::Usage& usage) const override;
    unsigned refillFor(arm::Flow flow) const override;
    uint64_t contextAfter(const arm::Usage& usage, uint8_t itState) const override;
    void leaveIfSpecial(Value target) override;
    Value read(Value address, engine::Access access) override;
    void write(Value address, engine::Access access, Value value) override;
    void resolveBranch(bool taken) override;

    bool isNeon() const;
    void fetch(uint32_t address);
    engine::Access beginAccess(engine::Access access, Use use);
    void count(const uint32_t& total, Value amount = 1);
    FloatStep floatStep(const arm::Usage& usage) const;

    const Core& core_;
    uint32_t address_;
    unsigned length_;
    Context before_;
    uint32_t word_ = 0;
    bool hasAccessed_ = false;
};

} // namespace tonebench::cortex_a9
