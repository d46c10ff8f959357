#pragma once

#include "boards/stacksynth/key_matrix.h"
#include "sim/devices/parts/led.h"
#include "sim/devices/parts/pcal6408.h"
#include "sim/devices/parts/ssd1305.h"
#include "sim/devices/stm32/chip/chip.h"
#include "sim/runner/board.h"

namespace tonebench::stacksynth {

/// One keyboard: a machine of its own, with the chip and all that is wired to it.
class Module {
public:
    struct Outputs {
        std::function<void(Time, StereoLevel)> sound;
        std::function<void(std::string_view)> text;
    };

    Module(size_t index, bool hasExpander, const EngineOptions& options, Outputs outputs);

    System& system() { return system_; }
    stm32::Peripherals& peripherals() { return chip_.peripherals(); }
    KeyMatrix& matrix() { return matrix_; }

    /// Controls are numbered as in layout.h.
    void setControl(size_t control, double value);
    double ledBrightness() const { return led_.brightness(system_.processor().time()); }
    Picture picture() const;

private:
    stm32::Surroundings surroundings(size_t index);
    std::optional<double> joystickVoltage(unsigned channel) const;
    void followMatrix();
    void followAudioPins();
    float levelOf(unsigned channel, float held);
    void warnOfVacantAddress(uint8_t address);

    struct State {
        double joystickX = 0;
        double joystickY = 0;
        StereoLevel level;
        std::array<uint32_t, 2> sounded{}; ///< The pin has carried a signal since reset.
    } state_;
    Outputs outputs_;
    System system_{ByteOrder::Little};
    stm32::Chip chip_;
    KeyMatrix matrix_;
    Led led_;
    I2cBus i2c_;
    Ssd1305 display_;
    std::optional<Pin> expanderPullUp_;
    std::optional<Pcal6408> expander_;
};

} // namespace tonebench::stacksynth
