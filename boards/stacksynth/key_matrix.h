#pragma once

#include "sim/devices/stm32/gpio.h"

namespace tonebench::stacksynth {

/// The row decoder, the contacts between rows and columns, and the latch that each row clocks.
class KeyMatrix {
public:
    static constexpr unsigned kColumns = 4;

    /// Contacts are numbered four to a row. The twelve keys come first.
    enum Contact : uint8_t { kJoystickPush = 22, kWestNeighbour = 23, kEastNeighbour = 27 };
    /// Each by its row.
    enum Latch : uint8_t { kKnobMode = 2, kDisplayPower, kDisplayReset, kWestOutput, kEastOutput };

    static constexpr unsigned pushOf(unsigned knob) { return (knob < 2 ? 24 : 20) + knob % 2; }

    /// `changed` is called when a latch or a knob has changed. With `hasKnobMode`, that latch takes
    /// the knobs off the matrix while it is low.
    KeyMatrix(SavedState& savedState, stm32::Gpio& portA, stm32::Gpio& portB, bool hasKnobMode,
              std::function<void()> changed);

    void setContact(unsigned contact, bool closed);
    void stepKnob(unsigned knob, bool clockwise);
    bool latched(Latch latch) const { return bitIsSet(state_.latches, latch); }
    void clearLatches();
    /// The knobs' contacts that are closed onto a low row: A and B of knob 0, then of the others.
    uint8_t groundedKnobContacts() const;

private:
    /// The decoder's last output has nothing on it, and stands for none.
    static constexpr unsigned kNoRow = 7;

    uint32_t closedContactsOf(unsigned knob) const;
    bool knobsDetached() const { return hasKnobMode_ && !latched(kKnobMode); }
    void decode();
    void driveColumns();

    struct State {
        uint32_t closed = 0;
        uint32_t latches = 0;
        uint32_t row = kNoRow;
        std::array<uint8_t, 4> knobPhases{};
    } state_;
    bool hasKnobMode_;
    std::function<void()> changed_;
    std::array<Pin, 3> address_; ///< These inputs have pull-downs.
    Pin enable_;
    Pin data_;
    std::array<Pin, kColumns> columns_;
};

} // namespace tonebench::stacksynth
