#pragma once

#include "sim/kernel/clock.h"

#include <deque>

namespace tonebench::ap7000 {

/// The board's crystals.
struct Oscillators {
    Frequency osc0;
    Frequency osc1;
    Frequency osc32;
};

/// Bits of PBAMASK and PBBMASK, for the blocks that are modelled.
enum PbaGate : uint8_t { kUsart0Gate = 3, kPioAGate = 10, kPbaGates = 17 };
enum PbbGate : uint8_t {
    kSystemManagerGate = 0, ///< PM, RTC, WDT and EIC.
    kIntcGate = 1,
    kHmatrixGate = 2,
    kTc0Gate = 3,
    kAbdacGate = 8,
    kSmcGate = 13,
    kSdramcGate = 14,
    kPbbGates = 16,
};

constexpr size_t kGenericClocks = 8;
constexpr size_t kAbdacGenericClock = 6;

/// The clocks that the power manager drives.
struct ClockTree {
    ClockTree(Scheduler& scheduler, const Oscillators& crystals);

    Oscillators oscillators;
    /// It paces the simulation, so it keeps running while the core sleeps.
    Clock cpu;
    Clock slow;
    std::deque<Clock> pba; ///< By gate.
    std::deque<Clock> pbb;
    std::deque<Clock> generic;
};

} // namespace tonebench::ap7000
