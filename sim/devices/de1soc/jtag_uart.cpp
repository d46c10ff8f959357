#include "sim/devices/de1soc/jtag_uart.h"

namespace tonebench::de1soc {

namespace {

enum Offset : uint32_t { DATA = 0x0, CONTROL = 0x4 };

constexpr uint32_t kReadInterrupt = 1;
constexpr uint32_t kWriteInterrupt = 2;
constexpr uint32_t kValid = 1U << 15;
/// The host is always there, and the FIFO towards it always empty.
constexpr uint32_t kAtRest = 64U << 16 | 1U << 10;

constexpr Register kRegisters[] = {
    {"DATA", DATA, kReadWrite, 0, "DATA:7-0 RVALID:15 RAVAIL:31-16"},
    {"CONTROL", CONTROL, kReadWrite, kAtRest, "RE:0 WE:1 RI:8 WI:9 AC:10 WSPACE:31-16"},
};

} // namespace

JtagUart::JtagUart(System& system, std::string name, InterruptLine interrupt)
    : Unit(system, std::move(name), kRegisters), interrupt_(interrupt) {
    keep(state_);
}

void JtagUart::reset() {
    state_ = {};
    interrupt_.set(false);
}

uint32_t JtagUart::requests() const {
    return state_.enables & (kWriteInterrupt | (state_.received.empty() ? 0 : kReadInterrupt));
}

bool JtagUart::receive(uint8_t byte) {
    const bool taken = state_.received.push(byte);
    interrupt_.set(requests() != 0);
    return taken;
}

uint32_t JtagUart::readRegister(uint32_t offset) {
    if (offset == CONTROL)
        return kAtRest | state_.enables | requests() << 8;
    if (state_.received.empty())
        return 0;
    const uint8_t byte = state_.received.pop();
    interrupt_.set(requests() != 0);
    return state_.received.size() << 16 | kValid | byte;
}

void JtagUart::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == CONTROL) {
        state_.enables = value & (kReadInterrupt | kWriteInterrupt);
        interrupt_.set(requests() != 0);
        return;
    }
    const auto letter = static_cast<char>(value);
    ++state_.sent;
    system().monitor().consoleWritten({&letter, 1});
}

} // namespace tonebench::de1soc
