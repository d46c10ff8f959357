#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The 12-bit converter, with its regular sequence.
class Adc final : public Unit {
public:
    /// The values of EXTSEL. The compares of TIM1's first three channels come first.
    enum Trigger : uint8_t {
        kTim1Compare1 = 0,
        kTim2Compare2 = 3,
        kExti11 = 6,
        kTim1Trgo = 9,
        kTim1Trgo2 = 10,
        kTim2Trgo = 11,
        kTim6Trgo = 13,
        kTim15Trgo = 14,
    };

    /// `input` gives a channel's voltage as a share of the supply.
    Adc(Fabric& fabric, std::function<double(unsigned channel)> input);

    void reset() override;
    void trigger(unsigned source);
    /// The registers that the converters of a larger chip would share.
    Unit& common() { return common_; }

private:
    enum class Activity : uint8_t { None, Calibrating, Enabling, Converting, WaitingForRead };

    class Common final : public Unit {
    public:
        Common(Fabric& fabric, Adc& adc);

        uint32_t control() const;

    private:
        uint32_t readRegister(uint32_t offset) override;
        void writeRegister(uint32_t offset, uint32_t value) override;

        Registers<0x08> state_;
        Adc& adc_;
    };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeControl(uint32_t value);
    void selectClock();
    void begin(Activity activity, Cycles length);
    void finish();
    void stop();
    unsigned channel() const;
    unsigned resolution() const;
    unsigned oversampling() const;
    void convert();
    void deliver();
    uint32_t format(uint32_t raw) const;
    void updateRequests();

    struct State : Registers<0xb4> {
        uint32_t flags;
        uint32_t rank;
        uint32_t burst; ///< Conversions since the trigger.
        Activity activity;
        bool unread; ///< DR waits for DMA.
    } state_;
    std::function<double(unsigned)> input_;
    Common common_;
    const Clock& source_;
    DmaRequests& dmaRequests_;
    Interrupts::Source irq_;
    Clock kernel_;
    ClockEvent done_;
};

} // namespace tonebench::stm32
