#pragma once

#include "sim/kernel/processor.h"

#include <array>

namespace tonebench::cortex_a9 {

/// Running totals of what the performance monitor can count.
struct Events {
    uint32_t instructionMisses = 0;
    uint32_t dataMisses = 0;
    // These advance only while PerformanceMonitor::wantsDetail().
    uint32_t loads = 0;
    uint32_t stores = 0;
    uint32_t branches = 0;
    uint32_t mispredictions = 0;
};

/// The cycle counter and the six event counters, computed as they are read. It is plain data.
class PerformanceMonitor {
public:
    /// Registers are named by CRm and opc2, a hexadecimal digit each.
    static constexpr uint32_t kEventType = 0xd1;
    static constexpr uint32_t kUserEnable = 0xe0;
    static constexpr uint32_t kInterruptEnableSet = 0xe1;

    static bool has(uint32_t name);
    static bool counts(uint32_t event);

    /// Brings the counters up to date. Call it ahead of each read() and write().
    void advance(const CpuCounters& cpu, const Events& events);
    uint32_t read(uint32_t name) const;
    void write(uint32_t name, uint32_t value);

    bool wantsDetail() const;
    bool admitsUser() const { return userEnable_ != 0; }

private:
    static constexpr unsigned kCounters = 6;

    void add(unsigned bit, uint32_t& counter, uint64_t amount);
    bool isRunning(unsigned bit) const;

    Events events_;
    uint64_t cycles_ = 0;
    uint64_t instructions_ = 0;
    uint32_t control_ = 0;
    uint32_t enabled_ = 0;
    uint32_t overflowed_ = 0;
    uint32_t interrupts_ = 0;
    uint32_t selected_ = 0;
    uint32_t userEnable_ = 0;
    uint32_t cycleCount_ = 0;
    std::array<uint32_t, kCounters> types_{};
    std::array<uint32_t, kCounters> counts_{};
};

} // namespace tonebench::cortex_a9
