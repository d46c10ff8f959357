#pragma once

#include "sim/cpu/arm/common/emitter.h"
#include "sim/cpu/arm/common/encoding.h"
#include "sim/cpu/arm/cortex_m/core.h"

namespace tonebench::cortex_m {

using engine::Value;

/// The encoding tables of a model, in the order in which to search them.
std::span<const arm::EncodingTable> tablesOf(Model model);

/// Gives the shared behaviours a Cortex-M's pipeline, flash and exceptions.
class Emitter final : public arm::Emitter {
public:
    Emitter(const Core& core, engine::Builder& builder, engine::Location location, unsigned length);

    void describe(uint32_t word);
    void raise(Fault fault);
    Model model() const { return core_.model(); }

    void undefined() override { raise(Fault::Undefined); }
    void supervisorCall() override;
    void breakpoint(uint32_t number) override;
    void hint(arm::Hint hint) override;
    void useFpu() override;
    void beginDivision(Value dividend, Value divisor) override;

private:
    unsigned cyclesFor(const arm::Usage& usage) const override;
    unsigned refillFor(arm::Flow flow) const override;
    uint64_t contextAfter(const arm::Usage& usage, uint8_t itState) const override;
    void leaveIfSpecial(Value target) override;
    Value read(Value address, engine::Access access) override;

    unsigned ownCycles(const arm::Usage& usage) const;
    void fetch();
    unsigned flashWaitFor(arm::Flow flow) const;
    void useCache(const FlashCache& cache, engine::Helper access, uint32_t address,
                  bool lineIsNewest);

    const Core& core_;
    const Timing& timing_;
    uint32_t address_;
    unsigned length_;
    Context before_;
    bool usesFpu_ = false;
};

} // namespace tonebench::cortex_m
