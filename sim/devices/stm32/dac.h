#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The two 12-bit converters.
class Dac final : public Unit {
public:
    static constexpr unsigned kChannels = 2;
    /// The values of TSEL.
    enum Trigger : uint8_t { kTim6 = 0, kTim7 = 2, kTim2 = 4, kExti9 = 6, kSoftware = 7 };

    struct Wiring {
        /// The data of these enabled channels, as bits, was written.
        std::function<void(uint32_t channels)> written;
        std::function<void()> switchedOff;
        std::function<void()> outputChanged;
    };

    Dac(Fabric& fabric, Wiring wiring);

    void reset() override;
    void trigger(Trigger source);
    std::optional<Trigger> triggerOf(unsigned channel) const;
    /// As a share of the supply. Nothing while the channel does not drive its pin.
    std::optional<float> output(unsigned channel) const;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeData(uint32_t offset, uint32_t value);
    void writeControl(uint32_t value);
    uint32_t control(unsigned channel) const;
    void convert(unsigned channel);
    uint32_t nextWave(unsigned channel);
    void followData();
    void updateInterrupt();

    struct Channel {
        uint32_t held; ///< DHR
        uint32_t noise;
        uint32_t trianglePhase;
    };
    struct State : Registers<0x4c> {
        std::array<Channel, kChannels> channels;
    } state_;
    Wiring wiring_;
    DmaRequests& dmaRequests_;
    Interrupts::Source irq_;
};

} // namespace tonebench::stm32
