#include "sim/devices/de1soc/ps2_port.h"

namespace tonebench::de1soc {

namespace {

enum Offset : uint32_t { DATA = 0x0, CONTROL = 0x4 };

constexpr Register kRegisters[] = {
    {"DATA", DATA, kReadWrite, 0, "DATA:7-0 RVALID:15 RAVAIL:31-16"},
    {"CONTROL", CONTROL, kReadWrite, 0, "RE:0 RI:8 CE:10"},
};

constexpr uint32_t kInterruptEnable = 1;
constexpr uint32_t kInterruptPending = 1U << 8;
constexpr uint32_t kCommandError = 1U << 10;
constexpr uint32_t kValid = 1U << 15;

} // namespace

Ps2Port::Ps2Port(System& system, std::string name, InterruptLine interrupt)
    : Unit(system, std::move(name), kRegisters), interrupt_(interrupt) {
    keep(state_);
    system.savedState().add(this->name() + " FIFO", bytesOf(received_));
}

void Ps2Port::reset() {
    state_ = {};
    received_ = {};
    interrupt_.set(false);
}

bool Ps2Port::requesting() const {
    return (state_.control & kInterruptEnable) != 0 && !received_.empty();
}

void Ps2Port::receive(uint8_t byte) {
    // Firmware that has no use for the keyboard is not at fault.
    if (!received_.push(byte) && state_.transfers != 0)
        warn(Blame::Firmware, DATA, "has a full FIFO, so scan codes are lost; read it more often");
    interrupt_.set(requesting());
}

uint32_t Ps2Port::readRegister(uint32_t offset) {
    if (offset == CONTROL)
        return state_.control | (requesting() ? kInterruptPending : 0);
    const uint32_t available = received_.size();
    if (available == 0)
        return state_.lastRead;
    state_.lastRead = received_.pop();
    ++state_.transfers;
    interrupt_.set(requesting());
    return available << 16 | kValid | state_.lastRead;
}

uint32_t Ps2Port::besideNarrowWrite(uint32_t offset) {
    return offset == CONTROL ? state_.control : 0;
}

void Ps2Port::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == CONTROL) {
        state_.control = (state_.control & kCommandError) | (value & kInterruptEnable);
        interrupt_.set(requesting());
    } else if (device_) {
        ++state_.transfers;
        device_(value);
    } else {
        state_.control |= kCommandError;
        warn(Blame::NotModelled, offset, "sends a command, but no device is modelled on this port");
    }
}

} // namespace tonebench::de1soc
