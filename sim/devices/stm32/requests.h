#pragma once

#include "sim/kernel/bits.h"
#include "sim/kernel/saved_state.h"

#include <array>

namespace tonebench::stm32 {

/// The NVIC's inputs that a modelled block drives.
enum IrqNumber : uint8_t {
    kFlashIrq = 4,
    kRccIrq = 5,
    kExti0Irq = 6,
    kDma1Channel1Irq = 11,
    kAdcIrq = 18,
    kCanTxIrq = 19, ///< RX0, RX1 and SCE follow.
    kExti5To9Irq = 23,
    kTim15Irq = 24,
    kTim1UpTim16Irq = 25,
    kTim1CompareIrq = 27,
    kTim2Irq = 28,
    kI2c1Irq = 31,
    kUsart1Irq = 37,
    kUsart2Irq = 38,
    kExti10To15Irq = 40,
    kTim6DacIrq = 54,
    kTim7Irq = 55,
    kDma2Channel1Irq = 56,
    kDma2Channel6Irq = 68,
    kLpuart1Irq = 70,
    kI2c3Irq = 72,
    kRngIrq = 80,
    kIrqCount = 83,
};

/// The interrupt lines. Some are shared, and raised while any of their sources asks.
class Interrupts {
public:
    class Source {
    public:
        Source(Interrupts& all, unsigned number)
            : all_(all), number_(number), mask_(1U << all.sources_.at(number)++) {}

        unsigned number() const { return number_; }
        void set(bool raised) const {
            uint8_t& asking = all_.asking_[number_];
            const bool before = asking != 0;
            asking = raised ? asking | mask_ : asking & ~mask_;
            if (before != (asking != 0))
                all_.listener_(number_, !before);
        }

    private:
        Interrupts& all_;
        unsigned number_;
        uint8_t mask_;
    };

    explicit Interrupts(SavedState& savedState) { savedState.add("IRQ lines", bytesOf(asking_)); }

    bool raised(unsigned number) const { return asking_.at(number) != 0; }
    void onChange(std::function<void(unsigned, bool)> listener) { listener_ = std::move(listener); }

private:
    std::array<uint8_t, kIrqCount> asking_{};
    std::array<uint8_t, kIrqCount> sources_{};
    std::function<void(unsigned, bool)> listener_ = [](unsigned /*number*/, bool /*raised*/) {};
};

/// A timer has five requests: its update, then its channels. A receiver's follows its sender's.
enum DmaRequest : uint8_t {
    kTim1Request = 0,
    kTim2Request = 5,
    kTim6Request = 10,
    kTim7Request = 15,
    kTim15Request = 20,
    kTim16Request = 25,
    kDac1Request = 30,
    kDac2Request = 31,
    kAdcRequest = 32,
    kI2c1Request = 33,
    kI2c3Request = 35,
    kUsart1Request = 37,
    kUsart2Request = 39,
    kLpuart1Request = 41,
};

/// The lines from peripherals to the DMA controllers.
class DmaRequests {
public:
    /// The timers' and the DAC's, which stand until served. The others follow a flag.
    static constexpr uint64_t kLatched = lowMask(kAdcRequest);

    explicit DmaRequests(SavedState& savedState) {
        savedState.add("DMA requests", bytesOf(raised_));
    }

    uint64_t raised() const { return raised_; }
    void set(unsigned request, bool raised) {
        const uint64_t mask = uint64_t{1} << request;
        const bool rises = raised && (raised_ & mask) == 0;
        raised_ = raised ? raised_ | mask : raised_ & ~mask;
        if (rises)
            for (const auto& listener : listeners_)
                listener();
    }
    void acknowledge(uint64_t requests) { raised_ &= ~(requests & kLatched); }
    void onRise(std::function<void()> listener) { listeners_.push_back(std::move(listener)); }

private:
    uint64_t raised_ = 0;
    std::vector<std::function<void()>> listeners_;
};

} // namespace tonebench::stm32
