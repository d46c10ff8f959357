#pragma once

#include "sim/devices/stm32/dac.h"
#include "sim/devices/stm32/refill_watch.h"
#include "sim/devices/stm32/timer.h"

namespace tonebench::stm32 {

/// Finds the timer that paces the DAC, and tells the monitor of each of its periods as a deadline.
/// It only observes. docs/stacksynth.md has the rules.
class DacDeadlines {
public:
    DacDeadlines(System& system, std::deque<Timer>& timers, const Dac& dac, RefillWatch& refills);

    /// `transfer` is null unless DMA is writing, and `irq` is the handler that the core is in.
    void dataWritten(uint32_t channels, const DmaTransfer* transfer, std::optional<unsigned> irq);
    void switchedOff();
    void timerSignalled(const Timer& timer, uint32_t signals);
    void timerAcknowledged(const Timer& timer, uint32_t signals);
    void timerStopped(const Timer& timer);

private:
    static constexpr size_t kTimers = 6;

    struct Pacer {
        uint32_t timer = 0;
        uint32_t signal = 0; ///< Zero for none.
        bool operator==(const Pacer&) const = default;
    };
    /// How a timer's flag and the writes have alternated.
    struct Polling {
        uint32_t signal = 0;
        uint32_t acknowledges = 0; ///< Since the last sample.
        uint32_t streak = 0;
    };

    bool paces(const Timer& timer) const;
    Pacer findPacer(uint32_t channels, const DmaTransfer* transfer,
                    std::optional<unsigned> irq) const;
    Pacer findPolled();
    void consider(Pacer candidate);
    void adopt(Pacer pacer);
    void reportRate();

    struct State {
        Pacer pacer;
        Pacer rival; ///< It made the last sample, in place of the pacer.
        std::array<Polling, kTimers> polling;
        Frequency clockRate; ///< These two make the rate last reported.
        Cycles period = 0;
        Time fetchedAt = kNever; ///< These two are of a sample from a refilled buffer.
        Time bufferedAt = 0;
        Time movedAt = kNever; ///< Of any other sample that DMA brought.
        uint32_t channels = 0; ///< Those written for the newest sample.
        uint32_t fresh = 0;
    } state_;
    System& system_;
    std::deque<Timer>& timers_;
    const Dac& dac_;
    RefillWatch& refills_;
};

} // namespace tonebench::stm32
