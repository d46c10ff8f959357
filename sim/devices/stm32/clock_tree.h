#pragma once

#include "sim/kernel/clock.h"

#include <deque>

namespace tonebench::stm32 {

/// A block's bit in the RCC's enable and reset registers: 32 times the word, plus the bit.
enum class Gate : uint8_t {
    Dma1 = 0,
    Dma2 = 1,
    Crc = 12,
    GpioA = 32 + 0,
    GpioB = 32 + 1,
    GpioC = 32 + 2,
    GpioH = 32 + 7,
    Adc = 32 + 13,
    Rng = 32 + 18,
    Tim2 = 128 + 0,
    Tim6 = 128 + 4,
    Tim7 = 128 + 5,
    Usart2 = 128 + 17,
    I2c1 = 128 + 21,
    I2c3 = 128 + 23,
    Can = 128 + 25,
    Pwr = 128 + 28,
    Dac = 128 + 29,
    Lpuart1 = 160 + 0,
    Syscfg = 192 + 0,
    Tim1 = 192 + 11,
    Usart1 = 192 + 14,
    Tim15 = 192 + 16,
    Tim16 = 192 + 17,
    None = 255, ///< Always clocked.
};

/// The clocks that the RCC drives.
class ClockTree {
public:
    static constexpr Frequency kAfterReset{4'000'000};

    struct Branch {
        Branch(Scheduler& scheduler, const std::string& name, Gate itsGate)
            : gate(itsGate), clock(scheduler, name) {}
        Gate gate;
        Clock clock;
    };

    explicit ClockTree(Scheduler& scheduler)
        : core(scheduler, "HCLK", kAfterReset), sysTick(scheduler, "HCLK/8"),
          adcSource(scheduler, "ADC source") {}

    /// The clock that a block works by, stopped while its gate is shut.
    Clock& add(const std::string& name, Gate gate) {
        return branches.emplace_back(core.scheduler(), name, gate).clock;
    }

    Clock core;
    Clock sysTick;
    Clock adcSource;
    std::deque<Branch> branches;
};

} // namespace tonebench::stm32
