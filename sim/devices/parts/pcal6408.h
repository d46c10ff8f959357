#pragma once

#include "sim/devices/parts/i2c_bus.h"

namespace tonebench {

/// NXP's PCAL6408A: eight pins behind I2C, with input latches and an interrupt output.
class Pcal6408 final : public I2cTarget {
public:
    Pcal6408(SavedState& savedState, const std::string& name, Net& interrupt);

    /// Which pins a contact holds low. The others are high, unless pulled or driven down.
    void setGrounded(uint8_t pins);

    bool begin(bool reading) override;
    bool write(uint8_t byte) override;
    uint8_t read() override;

private:
    uint8_t levels() const;
    uint8_t changed() const;
    void update();

    struct State {
        std::array<uint8_t, 0x50> registers{};
        uint8_t pointer = 0;
        bool pointerIsNext = false;
        uint8_t grounded = 0;
        uint8_t lastRead = 0xff;
        uint8_t latched = 0; ///< The pins that have left the level last read.
    } state_;
    Pin interrupt_;
};

} // namespace tonebench
