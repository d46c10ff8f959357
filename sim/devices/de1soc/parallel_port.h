#pragma once

#include "sim/devices/de1soc/gic.h"
#include "sim/kernel/pin.h"

namespace tonebench::de1soc {

/// A parallel port in the FPGA, or the HPS's GPIO1. Its nets are named PREFIX0, PREFIX1 and so on.
class ParallelPort final : public Unit {
public:
    enum class Kind : uint8_t {
        Output,
        Input,
        Buttons, ///< An input behind inverters, with edge capture.
        Bidirectional,
        Hps,
    };
    struct Wiring {
        Kind kind = Kind::Output;
        unsigned width = 32;
        std::string prefix{}; ///< Empty for a port without nets.
        InterruptLine interrupt{};
    };

    ParallelPort(System& system, std::string name, const Wiring& wiring);

    void reset() override;
    Net& net(unsigned bit) { return nets_.at(bit); }
    uint32_t output() const { return state_.data; }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t besideNarrowWrite(uint32_t offset) override;
    void sense(unsigned bit, bool high);
    void drive(uint32_t bits);
    void updateInterrupt();

    struct State {
        uint32_t data = 0;
        uint32_t direction = 0;
        uint32_t mask = 0;
        uint32_t edges = 0;
        uint32_t levels = 0;
    } state_;
    Kind kind_;
    uint32_t usedBits_;
    InterruptLine interrupt_;
    std::deque<Net> nets_;
    std::deque<Pin> pins_;
};

} // namespace tonebench::de1soc
