#pragma once

#include "sim/cpu/engine/builder.h"
#include "sim/kernel/profile_port.h"
#include "sim/kernel/saved_state.h"

#include <utility>

namespace tonebench::engine {

/// A core's ProfilePort. While it has a sink, each instruction is described with a call ahead of
/// it, so both executors serve it and neither knows of it.
class ProfileUnit final : public ProfilePort {
public:
    /// What a front end shows of the instruction that is next. See Executed.
    struct Stance {
        uint32_t stackPointer = 0;
        uint32_t link = 0;
        bool masked = false;
    };

    ProfileUnit(Core& core, SavedState& savedState);

    void setSink(ProfileSink* sink) override;
    std::span<const InterruptSource> handlers() const override;
    Place threadPlace() const override;
    bool asleep() const override;
    bool idling() const override;
    bool hasAccessed(const Peripheral& peripheral) const override;

    // For the core.

    bool on() const { return sink_ != nullptr; }
    /// Around the description of one instruction.
    void beginDescription(Builder& builder);
    void noteCodeBytes(uint32_t count) { describedBytes_ += count; }
    void endDescription(Builder& builder) const;

    void noteStall(Stall kind, uint32_t cycles) {
        open_.stalls[static_cast<size_t>(kind)] += cycles;
    }
    void noteHandler(uint32_t outerHandlers, InterruptSource source) {
        handlers_[outerHandlers % handlers_.size()] = source;
        beginsHandler_ = true;
    }
    /// Whether noteAccess() would have nothing to do.
    bool noted(const Peripheral& peripheral) const {
        return lately_[placeOf(peripheral)] == &peripheral;
    }
    void noteAccess(const Peripheral& peripheral) {
        if (std::exchange(lately_[placeOf(peripheral)], &peripheral) != &peripheral)
            remember(peripheral);
    }
    /// Tells the sink of all cycles so far. Call it between instructions.
    void settle();
    /// In place of IdleDetector::reachHead().
    void reachLoopHead();

private:
    static uint32_t beginInstruction(Core& core, uint32_t, uint32_t, uint32_t facts);
    static size_t placeOf(const Peripheral& peripheral) {
        return reinterpret_cast<uintptr_t>(&peripheral) * 0x9E3779B97F4A7C15 >> 56;
    }
    void markTime();
    void remember(const Peripheral& peripheral);

    Core& core_;
    ProfileSink* sink_ = nullptr;
    std::array<InterruptSource, 64> handlers_{};
    std::vector<const Peripheral*> accessed_;
    std::array<const Peripheral*, 256> lately_{}; ///< Some of those, by a hash.

    size_t describedCall_ = 0;
    uint32_t describedBytes_ = 0;

    Executed open_;
    bool isOpen_ = false;
    bool divides_ = false;
    bool beginsHandler_ = false;
    Cycles settled_ = 0;
    Cycles settledSleep_ = 0;
};

} // namespace tonebench::engine
