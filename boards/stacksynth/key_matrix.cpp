#include "boards/stacksynth/key_matrix.h"

#include "boards/stacksynth/layout.h"

#include <utility>

namespace tonebench::stacksynth {

namespace {

/// The contact A of a knob. B follows it.
constexpr unsigned contactOf(unsigned knob) {
    return 18 - 2 * knob;
}

} // namespace

KeyMatrix::KeyMatrix(SavedState& savedState, stm32::Gpio& portA, stm32::Gpio& portB,
                     bool hasKnobMode, std::function<void()> changed)
    : hasKnobMode_(hasKnobMode),
      changed_(std::move(changed)), address_{Pin(portB.net(0), Drive::PullDown),
                                             Pin(portB.net(1), Drive::PullDown),
                                             Pin(portB.net(4), Drive::PullDown)},
      enable_(portA.net(6), Drive::PullDown),
      data_(portB.net(5), Drive::PullDown), columns_{Pin(portA.net(3)), Pin(portA.net(8)),
                                                     Pin(portA.net(7)), Pin(portA.net(9))} {
    savedState.add("key matrix", bytesOf(state_));
    portA.onDriveChange([this] { decode(); });
    portB.onDriveChange([this] { decode(); });
    driveColumns();
}

void KeyMatrix::setContact(unsigned contact, bool closed) {
    if (bitIsSet(state_.closed, contact) == closed)
        return;
    state_.closed ^= 1U << contact;
    driveColumns();
}

void KeyMatrix::stepKnob(unsigned knob, bool clockwise) {
    uint8_t& phase = state_.knobPhases.at(knob);
    phase = (phase + (clockwise ? 1 : 3)) % 4;
    driveColumns();
    changed_();
}

void KeyMatrix::clearLatches() {
    state_.latches = 0;
    driveColumns();
    changed_();
}

uint8_t KeyMatrix::groundedKnobContacts() const {
    uint8_t grounded = 0;
    for (unsigned knob = 0; knob < kKnobs; ++knob)
        if (knobsDetached() || state_.row == contactOf(knob) / kColumns)
            grounded |= closedContactsOf(knob) << 2 * knob;
    return grounded;
}

/// B and A read as a Gray code, and a closed contact reads as 0.
uint32_t KeyMatrix::closedContactsOf(unsigned knob) const {
    const uint32_t phase = state_.knobPhases[knob];
    return ~(phase ^ phase >> 1) & 3;
}

/// A row is low while selected, so its latch is clocked as it is deselected.
void KeyMatrix::decode() {
    uint32_t row = 0;
    for (size_t line = 0; line < address_.size(); ++line)
        row |= (address_[line].net().high() ? 1 : 0) << line;
    if (!enable_.net().high())
        row = kNoRow;
    const uint32_t left = std::exchange(state_.row, row);
    if (left == row)
        return;
    state_.latches = (state_.latches & ~(1U << left)) | (data_.net().high() ? 1U << left : 0);
    driveColumns();
    changed_();
}

void KeyMatrix::driveColumns() {
    uint32_t closed = state_.closed;
    for (unsigned knob = 0; knob < kKnobs && !knobsDetached(); ++knob)
        closed |= closedContactsOf(knob) << contactOf(knob);
    for (unsigned column = 0; column < kColumns; ++column)
        columns_[column].set(bitIsSet(closed, state_.row * kColumns + column) ? Drive::Low
                                                                              : Drive::PullUp);
}

} // namespace tonebench::stacksynth
