#pragma once

#include "sim/devices/de1soc/fifo.h"
#include "sim/devices/de1soc/gic.h"

namespace tonebench::de1soc {

/// The terminal of the host computer. The host takes each character at once.
class JtagUart final : public Unit {
public:
    JtagUart(System& system, std::string name, InterruptLine interrupt);

    void reset() override;
    /// False while the FIFO is full.
    bool receive(uint8_t byte);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t requests() const;

    struct State {
        Fifo<uint8_t, 64> received;
        uint32_t enables = 0;
        uint32_t sent = 0; ///< So that a loop which prints is not idle.
    } state_;
    InterruptLine interrupt_;
};

} // namespace tonebench::de1soc
