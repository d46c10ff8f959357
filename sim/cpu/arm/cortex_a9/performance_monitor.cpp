#include "sim/cpu/arm/cortex_a9/performance_monitor.h"

#include "sim/kernel/bits.h"

#include <algorithm>
#include <optional>

namespace tonebench::cortex_a9 {
namespace {

enum MonitorName : uint32_t {
    kMonitorControl = 0xc0,
    kEnableSet,
    kEnableClear,
    kOverflow,
    kIncrement,
    kSelect,
    kCycleCount = 0xd0,
    kEventCount = 0xd2,
    kInterruptEnableClear = 0xe2,
};

enum Event : uint32_t {
    kBySoftware = 0x00,
    kInstructionMiss = 0x01,
    kDataMiss = 0x03,
    kDataAccess = 0x04,
    kLoad = 0x06,
    kStore = 0x07,
    kMisprediction = 0x10,
    kCycle = 0x11,
    kBranch = 0x12,
    kInstruction = 0x68,
};

// PMCR
constexpr uint32_t kRuns = 1U << 0;
constexpr uint32_t kClearsEvents = 1U << 1;
constexpr uint32_t kClearsCycles = 1U << 2;
constexpr uint32_t kDividesBy64 = 1U << 3;
constexpr uint32_t kKeptControl = 0x39;
constexpr uint32_t kIdentity = 0x41093000;

constexpr unsigned kCycleBit = 31;
constexpr uint32_t kEveryCounter = 0x8000003f;

/// For the events whose totals are in Events.
std::optional<uint32_t> totalOf(uint32_t event, const Events& events) {
    switch (event) {
    case kInstructionMiss: return events.instructionMisses;
    case kDataMiss: return events.dataMisses;
    case kDataAccess: return events.loads + events.stores;
    case kLoad: return events.loads;
    case kStore: return events.stores;
    case kMisprediction: return events.mispredictions;
    case kBranch: return events.branches;
    default: return std::nullopt;
    }
}

} // namespace

bool PerformanceMonitor::has(uint32_t name) {
    return (name >= kMonitorControl && name <= kSelect) ||
           (name >= kCycleCount && name <= kEventCount) ||
           (name >= kUserEnable && name <= kInterruptEnableClear);
}

bool PerformanceMonitor::counts(uint32_t event) {
    return event == kBySoftware || event == kCycle || event == kInstruction ||
           totalOf(event, {}).has_value();
}

bool PerformanceMonitor::wantsDetail() const {
    return std::any_of(types_.begin(), types_.end(), [](uint32_t event) {
        return event >= kDataAccess && totalOf(event, {}).has_value();
    });
}

bool PerformanceMonitor::isRunning(unsigned bit) const {
    return (control_ & kRuns) != 0 && bitIsSet(enabled_, bit);
}

void PerformanceMonitor::add(unsigned bit, uint32_t& counter, uint64_t amount) {
    if (!isRunning(bit))
        return;
    overflowed_ |= (counter + amount) >> 32 != 0 ? 1U << bit : 0;
    counter += amount;
}

void PerformanceMonitor::advance(const CpuCounters& cpu, const Events& events) {
    const uint64_t cycles = cpu.cycles - cpu.sleepCycles;
    const unsigned shift = (control_ & kDividesBy64) != 0 ? 6 : 0;
    add(kCycleBit, cycleCount_, (cycles >> shift) - (cycles_ >> shift));
    for (unsigned index = 0; index < kCounters; ++index) {
        const uint32_t event = types_[index];
        add(index, counts_[index],
            event == kCycle ? cycles - cycles_
            : event == kInstruction
                ? cpu.instructions - instructions_
                : totalOf(event, events).value_or(0) - totalOf(event, events_).value_or(0));
    }
    cycles_ = cycles;
    instructions_ = cpu.instructions;
    events_ = events;
}

uint32_t PerformanceMonitor::read(uint32_t name) const {
    switch (name) {
    case kMonitorControl: return kIdentity | control_;
    case kEnableSet:
    case kEnableClear: return enabled_;
    case kOverflow: return overflowed_;
    case kSelect: return selected_;
    case kCycleCount: return cycleCount_;
    case kEventType: return selected_ < kCounters ? types_[selected_] : 0;
    case kEventCount: return selected_ < kCounters ? counts_[selected_] : 0;
    case kUserEnable: return userEnable_;
    case kInterruptEnableSet:
    case kInterruptEnableClear: return interrupts_;
    default: return 0;
    }
}

void PerformanceMonitor::write(uint32_t name, uint32_t value) {
    switch (name) {
    case kMonitorControl:
        control_ = value & kKeptControl;
        if ((value & kClearsEvents) != 0)
            counts_ = {};
        if ((value & kClearsCycles) != 0)
            cycleCount_ = 0;
        break;
    case kEnableSet: enabled_ |= value & kEveryCounter; break;
    case kEnableClear: enabled_ &= ~value; break;
    case kOverflow: overflowed_ &= ~value; break;
    case kIncrement:
        for (unsigned index = 0; index < kCounters; ++index)
            add(index, counts_[index],
                types_[index] == kBySoftware ? bitField(value, index, 1) : 0);
        break;
    case kSelect: selected_ = value & 31; break;
    case kCycleCount: cycleCount_ = value; break;
    case kEventType:
        if (selected_ < kCounters)
            types_[selected_] = value & 0xff;
        break;
    case kEventCount:
        if (selected_ < kCounters)
            counts_[selected_] = value;
        break;
    case kUserEnable: userEnable_ = value & 1; break;
    case kInterruptEnableSet: interrupts_ |= value & kEveryCounter; break;
    default: interrupts_ &= ~value;
    }
}

} // namespace tonebench::cortex_a9
