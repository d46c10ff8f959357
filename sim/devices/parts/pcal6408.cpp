#include "sim/devices/parts/pcal6408.h"

namespace tonebench {

namespace {

enum Command : uint8_t {
    kInput = 0x00,
    kOutput = 0x01,
    kPolarity = 0x02,
    kIsInput = 0x03,
    kDrive0 = 0x40,
    kDrive1 = 0x41,
    kLatch = 0x42,
    kPullEnable = 0x43,
    kPullUp = 0x44,
    kInterruptMask = 0x45,
    kInterruptStatus = 0x46,
    kOpenDrain = 0x4f,
};

bool exists(uint8_t command) {
    return command <= kIsInput || (command >= kDrive0 && command <= kInterruptStatus) ||
           command == kOpenDrain;
}

} // namespace

Pcal6408::Pcal6408(SavedState& savedState, const std::string& name, Net& interrupt)
    : interrupt_(interrupt) {
    savedState.add(name, bytesOf(state_));
    for (const Command command : {kOutput, kIsInput, kDrive0, kDrive1, kPullUp, kInterruptMask})
        state_.registers[command] = 0xff;
}

void Pcal6408::setGrounded(uint8_t pins) {
    state_.grounded = pins;
    update();
}

bool Pcal6408::begin(bool reading) {
    state_.pointerIsNext = !reading;
    return true;
}

bool Pcal6408::write(uint8_t byte) {
    if (!state_.pointerIsNext) {
        state_.registers[state_.pointer] = byte;
        update();
        return true;
    }
    if (!exists(byte))
        return false;
    state_.pointer = byte;
    state_.pointerIsNext = false;
    return true;
}

uint8_t Pcal6408::read() {
    if (state_.pointer == kInterruptStatus)
        return changed() & ~state_.registers[kInterruptMask];
    if (state_.pointer != kInput)
        return state_.registers[state_.pointer];
    const uint8_t value = (levels() & ~state_.latched) | (~state_.lastRead & state_.latched);
    state_.lastRead = levels();
    state_.latched = 0;
    update();
    return value ^ state_.registers[kPolarity];
}

uint8_t Pcal6408::levels() const {
    const auto& registers = state_.registers;
    const uint8_t pulledDown = registers[kIsInput] & registers[kPullEnable] & ~registers[kPullUp];
    const uint8_t drivenLow = ~registers[kIsInput] & ~registers[kOutput];
    return ~(state_.grounded | pulledDown | drivenLow);
}

uint8_t Pcal6408::changed() const {
    return ((levels() ^ state_.lastRead) | state_.latched) & state_.registers[kIsInput];
}

void Pcal6408::update() {
    state_.latched = changed() & state_.registers[kLatch];
    const bool raised = (changed() & ~state_.registers[kInterruptMask]) != 0;
    interrupt_.set(raised ? Drive::Low : Drive::Released);
}

} // namespace tonebench
