#include "boards/stacksynth/module.h"

#include "boards/stacksynth/layout.h"

#include <fmt/core.h>

namespace tonebench::stacksynth {

namespace {

constexpr uint8_t kDisplayAddress = 0x3c;
constexpr uint8_t kExpanderAddress = 0x21;
constexpr size_t kDisplayWidth = 128;
constexpr size_t kDisplayHeight = 32;

constexpr unsigned kFirstAudioPin = 4;
constexpr unsigned kRight = 0;
constexpr unsigned kLeft = 1;

constexpr unsigned kJoystickYChannel = 5;
constexpr unsigned kJoystickXChannel = 6;
/// Estimated: firmware written for real boards takes 512 to 527, or 513 to 575, for the centre.
constexpr double kJoystickRest = 520.0 / 1024;

} // namespace

Module::Module(size_t index, bool hasExpander, const EngineOptions& options, Outputs outputs)
    : outputs_(std::move(outputs)), chip_(system_, options, surroundings(index)),
      matrix_(system_.savedState(), peripherals().port('A'), peripherals().port('B'), hasExpander,
              [this] { followMatrix(); }),
      led_(system_.scheduler(), "LED", peripherals().port('B').net(3), Led::LitWhen::High),
      i2c_(system_.savedState(), "I2C bus", peripherals().port('B').net(6),
           peripherals().port('B').net(7)),
      display_(system_.savedState(), system_.diagnostics(), "OLED") {
    system_.savedState().add("module", bytesOf(state_));
    stm32::Gpio& portA = peripherals().port('A');
    portA.onDriveChange([this] { followAudioPins(); });
    peripherals().connect(i2c_);
    i2c_.attach(kDisplayAddress, display_);
    i2c_.onVacantAddress([this](uint8_t address) { warnOfVacantAddress(address); });
    if (hasExpander) {
        expanderPullUp_.emplace(portA.net(10), Drive::PullUp);
        i2c_.attach(kExpanderAddress,
                    expander_.emplace(system_.savedState(), "knob expander", portA.net(10)));
    }
    peripherals().reset(stm32::ResetCause::PowerOn);
}

stm32::Surroundings Module::surroundings(size_t index) {
    return {
        .serialNumber = static_cast<uint32_t>(index),
        .analogueInput = [this](unsigned channel) { return joystickVoltage(channel); },
        .dacChanged = [this] { followAudioPins(); },
        .serialSent =
            [this](uint8_t byte) {
                const auto letter = static_cast<char>(byte);
                outputs_.text({&letter, 1});
            },
        .resetPinPulled =
            [this] {
                matrix_.clearLatches();
                state_.sounded = {};
            },
    };
}

void Module::setControl(size_t control, double value) {
    if (control == kJoyX || control == kJoyY) {
        (control == kJoyX ? state_.joystickX : state_.joystickY) = std::clamp(value, -1.0, 1.0);
        return;
    }
    unsigned contact = control - kFirstKey;
    if (control >= kFirstKnob)
        contact = control == kJoy ? unsigned{KeyMatrix::kJoystickPush}
                                  : KeyMatrix::pushOf(control - kFirstKnob);
    matrix_.setContact(contact, value >= 0.5);
}

/// The glass is on the controller's first outputs, and is mounted upside down.
Picture Module::picture() const {
    Picture shown{kDisplayWidth, kDisplayHeight, {}};
    const bool powered = matrix_.latched(KeyMatrix::kDisplayPower);
    for (size_t common = kDisplayHeight; common-- > 0;)
        for (size_t segment = kDisplayWidth; segment-- > 0;)
            shown.pixels.push_back(powered && display_.lit(segment, common) ? kOledRgb : 0);
    return shown;
}

/// The voltage falls towards the right and the top.
std::optional<double> Module::joystickVoltage(unsigned channel) const {
    if (channel != kJoystickXChannel && channel != kJoystickYChannel)
        return std::nullopt;
    const double tilt = channel == kJoystickXChannel ? state_.joystickX : state_.joystickY;
    return kJoystickRest - tilt * (tilt > 0 ? kJoystickRest : 1 - kJoystickRest);
}

void Module::followMatrix() {
    display_.setReset(!matrix_.latched(KeyMatrix::kDisplayReset));
    if (expander_)
        expander_->setGrounded(matrix_.groundedKnobContacts());
}

void Module::followAudioPins() {
    const StereoLevel level{levelOf(kLeft, state_.level.left), levelOf(kRight, state_.level.right)};
    if (level == state_.level)
        return;
    state_.level = level;
    outputs_.sound(system_.now(), level);
}

/// A pin that floats holds its level, and one that has only ever been low makes no thump.
float Module::levelOf(unsigned channel, float held) {
    stm32::Gpio& port = peripherals().port('A');
    const unsigned pin = kFirstAudioPin + channel;
    std::optional<float> share = peripherals().dac().output(channel);
    if (!share && port.driving(pin) && (port.net(pin).high() || state_.sounded[channel] != 0))
        share = port.net(pin).high() ? 1 : 0;
    if (!share)
        return held;
    state_.sounded[channel] = 1;
    return 2 * *share - 1;
}

void Module::warnOfVacantAddress(uint8_t address) {
    if (address == kExpanderAddress)
        system_.diagnostics().warn(Blame::Firmware,
                                   "nothing answers at I2C address 0x21; for the knob expander, "
                                   "use --set version=2");
}

} // namespace tonebench::stacksynth
