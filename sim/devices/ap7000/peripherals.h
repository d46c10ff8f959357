#pragma once

#include "sim/devices/ap7000/bus_timing.h"
#include "sim/devices/ap7000/eic.h"
#include "sim/devices/ap7000/rtc.h"
#include "sim/devices/ap7000/timer_block.h"
#include "sim/devices/ap7000/usart.h"
#include "sim/devices/ap7000/watchdog.h"
#include "sim/devices/common/unmodelled_block.h"

namespace tonebench::ap7000 {

/// Of ports A to E.
constexpr std::array<unsigned, 5> kPinCounts{32, 31, 32, 18, 27};

/// Everything on the AT32AP7000 but its core, wired together and mapped on the bus.
class Peripherals {
public:
    static constexpr unsigned kUsarts = 4;

    /// The memories are on chip selects 0 and 1. `resetCore` is called at the end of each later
    /// reset.
    Peripherals(System& system, const Oscillators& oscillators, Memory& flash, Memory& sdram,
                std::function<void()> resetCore, const DeviceFactory& factory = {});

    void reset(ResetCause cause);

    ClockTree& clocks() { return clocks_; }
    const BusTiming& busTiming() const { return timing_; }
    Intc& intc() { return *intc_; }
    Eic& eic() { return eic_; }
    PowerManager& powerManager() { return power_; }
    const InterruptLine& compareLine() const { return compareLine_; }
    /// `letter` is from 'A' to 'E'.
    Pio& port(char letter) { return *ports_.at(letter - 'A'); }
    Usart& usart(unsigned index) { return usarts_.at(index); }

private:
    std::vector<std::unique_ptr<Pio>> makePorts(const DeviceFactory& factory);
    Eic::Input externalInterrupt(unsigned line);
    void addUsarts();
    void addTimers(const DeviceFactory& factory);
    void mapBlocks();
    void resetBlocks(ResetCause cause);

    System& system_;
    std::function<void()> resetCore_;
    ClockTree clocks_;
    BusTiming timing_;
    Memory sram_;
    std::unique_ptr<Intc> intc_;
    InterruptLine compareLine_;
    PowerManager power_;
    ResetCauseRegister resetCause_;
    std::vector<std::unique_ptr<Pio>> ports_;
    std::unique_ptr<Abdac> abdac_;
    Rtc rtc_;
    Watchdog watchdog_;
    Eic eic_;
    Smc smc_;
    Sdramc sdramc_;
    Hmatrix hmatrix_;
    std::deque<Usart> usarts_;
    std::deque<TimerBlock> timers_;
    std::deque<UnmodelledBlock> unmodelled_;
    std::vector<Peripheral*> blocks_; ///< In the order of their reset.
};

} // namespace tonebench::ap7000
