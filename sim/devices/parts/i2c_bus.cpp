#include "sim/devices/parts/i2c_bus.h"

namespace tonebench {

I2cBus::I2cBus(SavedState& savedState, const std::string& name, Net& clock, Net& data)
    : clockPullUp_(clock, Drive::PullUp), dataPullUp_(data, Drive::PullUp), reply_(data) {
    savedState.add(name, bytesOf(state_));
    clock.onChange([this](bool high) { high ? clockRose() : clockFell(); });
    data.onChange([this](bool high) { dataChanged(high); });
}

bool I2cBus::start(uint8_t addressAndDirection) {
    const uint8_t address = addressAndDirection >> 1;
    I2cTarget* target = targets_[address];
    if (target == nullptr)
        vacant_(address);
    const bool acknowledged = target != nullptr && target->begin((addressAndDirection & 1) != 0);
    state_.selected = acknowledged ? address : 0;
    return acknowledged;
}

bool I2cBus::write(uint8_t byte) {
    return state_.selected != 0 && targets_[state_.selected]->write(byte);
}

uint8_t I2cBus::read() {
    return state_.selected != 0 ? targets_[state_.selected]->read() : 0xff;
}

/// Data that changes while the clock is high makes a start or a stop condition.
void I2cBus::dataChanged(bool high) {
    if (clockPullUp_.net().high())
        state_ = {.phase = high ? Phase::Idle : Phase::Address};
}

void I2cBus::clockRose() {
    if (state_.phase == Phase::Idle)
        return;
    const bool bit = reply_.net().high();
    if (++state_.bits <= 8)
        state_.shifter = state_.shifter << 1 | (bit ? 1 : 0);
    else if (bit)
        state_.phase = Phase::Idle; // Not acknowledged.
    else if (state_.phase == Phase::Address)
        state_.phase = (state_.shifter & 1) != 0 ? Phase::Reading : Phase::Writing;
}

void I2cBus::clockFell() {
    const bool reading = state_.phase == Phase::Reading;
    if (state_.bits == 9) {
        state_.bits = 0;
        state_.shifter = reading ? read() : 0;
    }
    bool low = false;
    if (reading)
        low = state_.bits < 8 && (state_.shifter & 0x80) == 0;
    else if (state_.bits == 8)
        low = state_.phase == Phase::Address ? start(state_.shifter) : write(state_.shifter);
    reply_.set(low ? Drive::Low : Drive::Released);
}

} // namespace tonebench
