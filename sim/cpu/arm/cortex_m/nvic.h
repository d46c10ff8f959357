#pragma once

#include "sim/cpu/arm/cortex_m/cpu.h"
#include "sim/cpu/arm/cortex_m/system_block.h"

namespace tonebench::cortex_m {

/// Exception numbers, as in IPSR. Interrupt line n is kFirstInterrupt + n.
enum Exception : uint32_t {
    kNoException = 0,
    kNmi = 2,
    kHardFault = 3,
    kMemManage = 4,
    kBusFault = 5,
    kUsageFault = 6,
    kSvCall = 11,
    kDebugMonitor = 12,
    kPendSv = 14,
    kSysTick = 15,
    kFirstInterrupt = 16,
};

/// Which exceptions are enabled, pending and active, and how urgent each is.
class Nvic final : public SystemBlock {
public:
    static constexpr uint32_t kBase = 0xE000E100;
    static constexpr uint32_t kSize = 0x400;
    static constexpr uint32_t kMostLines = 240;
    /// Less urgent than any exception.
    static constexpr int kThreadPriority = 256;

    /// `changed` is called when an exception may have become due; `pended` when one is newly
    /// pending.
    Nvic(System& system, const CpuConfig& config, std::function<void()> changed,
         std::function<void()> pended);
    void reset() override;

    uint32_t lineCount() const { return sources_.size() - kFirstInterrupt; }
    InterruptSource sourceOf(uint32_t exception) const { return sources_.at(exception); }
    void setLine(uint32_t exception, bool raised);

    bool isEnabled(uint32_t exception) const { return state_.enabled.has(exception); }
    bool isPending(uint32_t exception) const { return state_.pending.has(exception); }
    bool isActive(uint32_t exception) const { return state_.active.has(exception); }
    void setEnabled(uint32_t exception, bool enabled);
    void setPending(uint32_t exception, bool pending);
    void activate(uint32_t exception);
    void deactivate(uint32_t exception);
    unsigned activeCount() const;
    bool interruptIsPending() const;

    /// Four priority bytes, from that of `first`.
    uint32_t priorities(uint32_t first) const;
    void setPriorities(uint32_t first, uint32_t word);
    uint32_t priorityMask() const { return priorityMask_; }
    uint32_t grouping() const { return state_.grouping; }
    void setGrouping(uint32_t grouping);

    /// The part of a priority that decides about pre-emption.
    int groupOf(int priority) const {
        return priority < 0 ? priority : priority & ~lowMask(state_.grouping + 1);
    }
    int groupPriority(uint32_t exception) const { return groupOf(state_.priority[exception]); }
    int activePriority() const { return groupPriority(state_.mostUrgentActive); }
    /// The enabled, pending exception that is next in turn, or kNoException.
    uint32_t next() const { return state_.next; }

private:
    struct Set {
        std::array<uint64_t, 4> words{};
        bool has(uint32_t number) const { return (words[number / 64] >> number % 64 & 1) != 0; }
        void put(uint32_t number, bool member) {
            const uint64_t bit = uint64_t{1} << number % 64;
            words[number / 64] = member ? words[number / 64] | bit : words[number / 64] & ~bit;
        }
    };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool actsOnOnes(uint32_t offset) const override;
    uint32_t mostUrgent(const Set& a, const Set& b) const;
    void findNext() { state_.next = mostUrgent(state_.pending, state_.enabled); }
    void findActive() { state_.mostUrgentActive = mostUrgent(state_.active, state_.active); }
    bool hasPriority(uint32_t exception) const;

    struct State {
        Set enabled, pending, active, raised;
        std::array<int16_t, 256> priority{};
        uint64_t grouping = 0;
        // These follow from the rest, and are asked for much more often than they change.
        uint32_t next = kNoException;
        uint32_t mostUrgentActive = kNoException;
    } state_;
    bool hasFaults_;
    uint32_t priorityMask_;
    std::vector<InterruptSource> sources_;
    std::function<void()> changed_;
    std::function<void()> pended_;
};

} // namespace tonebench::cortex_m
