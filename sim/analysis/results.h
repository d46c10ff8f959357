#pragma once

#include "sim/kernel/monitor.h"

#include <array>
#include <optional>

namespace tonebench {

/// The four ways to lose a sample. docs/losses.md defines them.
enum class Loss : uint8_t { Underrun, Starved, Dropped, HostDropout };
constexpr std::array kLosses{Loss::Underrun, Loss::Starved, Loss::Dropped, Loss::HostDropout};

constexpr std::string_view nameOf(Loss loss) {
    constexpr std::array<std::string_view, kLosses.size()> kNames{"underrun", "starved", "dropped",
                                                                  "host dropout"};
    return kNames[static_cast<size_t>(loss)];
}

template <typename Value>
struct PerLoss {
    std::array<Value, kLosses.size()> values{};

    Value& operator[](Loss loss) { return values[static_cast<size_t>(loss)]; }
    const Value& operator[](Loss loss) const { return values[static_cast<size_t>(loss)]; }
    bool operator==(const PerLoss&) const = default;
};

struct LossEvent {
    Time time = 0;
    Loss kind = Loss::Underrun;
};

/// Samples that did not fit the converter's range. They were played, and are not losses.
struct ClippingTotals {
    uint64_t clipped = 0; ///< Held at the limit.
    uint64_t wrapped = 0; ///< Overflowed to the other limit.
    Time first = kNever;

    uint64_t all() const { return clipped + wrapped; }
};

struct FifoTotals {
    uint32_t capacity = 0; ///< Zero if the converter has no FIFO.
    uint32_t level = 0;
    uint32_t highest = 0;
    double meanLevel = 0; ///< Just before each deadline that was met.
    /// See Monitor::fifoFoundFull. Firmware that gives up its sample each time plays sharp.
    uint64_t foundFull = 0;
};

/// The converter since power-on.
struct AudioTotals {
    double sampleRate = 0; ///< The latest at which it ran.
    uint64_t samples = 0;  ///< Deadlines that were met.
    uint64_t silent = 0;   ///< Deadlines at which firmware did not mean to feed it.
    PerLoss<uint64_t> losses;
    std::optional<int64_t> minSlackCycles;
    ClippingTotals clipping{};
    FifoTotals fifo{};
};

/// The bus between a board's chips since power-on. Each attempt to send a frame counts.
struct BusTotals {
    std::string name; ///< Empty until the first frame.
    uint64_t frames = 0;
    uint64_t unacknowledged = 0;
};

struct CycleStatistics {
    uint64_t count = 0;
    Cycles min = 0;
    Cycles max = 0;
    Cycles sum = 0;

    void add(Cycles cycles) {
        min = count == 0 || cycles < min ? cycles : min;
        max = cycles > max ? cycles : max;
        sum += cycles;
        ++count;
    }
    double mean() const {
        return count == 0 ? 0 : static_cast<double>(sum) / static_cast<double>(count);
    }
};

struct InterruptStatistics {
    std::string name;
    CycleStatistics latency; ///< From the request to the handler's entry. Counts every entry.
    CycleStatistics run;     ///< Without the handlers that interrupted it.
};

/// Slack over the whole run. The bins adjoin in rising order, and none straddles zero.
struct SlackHistogram {
    struct Bin {
        int64_t fromCycles = 0;
        int64_t toCycles = 0; ///< Exclusive.
        uint64_t count = 0;
    };
    std::vector<Bin> bins;
};

} // namespace tonebench
