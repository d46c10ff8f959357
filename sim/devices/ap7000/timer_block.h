#pragma once

#include "sim/devices/ap7000/device_factory.h"

namespace tonebench::ap7000 {

/// A timer/counter block: three channels, and the switches that chain them.
class TimerBlock final : public Block {
public:
    static constexpr unsigned kChannels = 3;

    TimerBlock(System& system, std::string name, Clock& busClock, Clock& slowClock,
               const std::array<TimerChannel::Wiring, kChannels>& wiring,
               const DeviceFactory& factory = {});

    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool externalClock(unsigned index) const;
    uint16_t inputsOf(unsigned channel) const;
    void watchInputs();
    void deliverInputs();

    struct State {
        std::array<TimerChannel::State, kChannels> channels;
        uint64_t bmr = 0;
    } state_;
    std::vector<std::unique_ptr<TimerChannel>> channels_;
    ClockEvent synchronizer_;
};

} // namespace tonebench::ap7000
