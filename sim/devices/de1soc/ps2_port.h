#pragma once

#include "sim/devices/de1soc/fifo.h"
#include "sim/devices/de1soc/gic.h"

namespace tonebench::de1soc {

/// The host's end of a PS/2 cable.
class Ps2Port final : public Unit {
public:
    Ps2Port(System& system, std::string name, InterruptLine interrupt);

    void reset() override;
    /// Without a device, a command fails.
    void plugIn(std::function<void(uint8_t command)> device) { device_ = std::move(device); }
    void receive(uint8_t byte);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t besideNarrowWrite(uint32_t offset) override;
    bool requesting() const;

    struct State {
        uint32_t control = 0;
        uint32_t lastRead = 0;
        uint32_t transfers = 0; ///< Stands in for `received_`, which is slow to compare.
    } state_;
    Fifo<uint8_t, 256> received_;
    InterruptLine interrupt_;
    std::function<void(uint8_t)> device_;
};

} // namespace tonebench::de1soc
