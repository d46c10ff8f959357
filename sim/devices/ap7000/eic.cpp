#include "sim/devices/ap7000/eic.h"

#include "sim/devices/common/register_table.h"

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t {
    IER = 0x00,
    IDR = 0x04,
    IMR = 0x08,
    ISR = 0x0c,
    ICR = 0x10,
    MODE = 0x14,
    EDGE = 0x18,
    LEVEL = 0x1c,
    TEST = 0x20,
    NMIC = 0x24,
};

constexpr std::string_view kLineFields = "INT0:0 INT1:1 INT2:2 INT3:3";

constexpr Register kRegisters[] = {
    {"IER", IER, kWriteOnly},
    {"IDR", IDR, kWriteOnly},
    {"IMR", IMR, kReadOnly, 0, kLineFields},
    {"ISR", ISR, kReadOnly, 0, kLineFields},
    {"ICR", ICR, kWriteOnly},
    {"MODE", MODE, kReadWrite, 0, kLineFields},
    {"EDGE", EDGE, kReadWrite, 0, kLineFields},
    {"LEVEL", LEVEL, kReadWrite, 0, kLineFields},
    {"TEST", TEST, kNotModelled},
    {"NMIC", NMIC, kReadWrite, 0, "EN:0"},
};

constexpr uint32_t kLines = 0xf;
constexpr InterruptFlags::Layout kFlags{IER, IDR, IMR, ICR, kLines};

} // namespace

Eic::Eic(System& system, const Clock& busClock, const std::array<Input, 4>& inputs, Net& nmiNet)
    : Block(system, "EIC", kRegisters, &busClock), inputs_(inputs), nmiNet_(nmiNet) {
    keep(state_);
    for (unsigned line = 0; line < inputs.size(); ++line) {
        inputs[line].net.onChange([this, line](bool high) {
            if (!bitIsSet(state_.mode, line) && high == bitIsSet(state_.edge, line))
                state_.flags.status |= 1U << line;
            update();
        });
    }
    nmiNet.onChange([this](bool) { update(); });
}

void Eic::reset() {
    state_ = {.flags = {}, .nmiRaised = state_.nmiRaised};
    update();
}

uint32_t Eic::readRegister(uint32_t offset) {
    switch (offset) {
    case MODE: return state_.mode;
    case EDGE: return state_.edge;
    case LEVEL: return state_.level;
    case NMIC: return state_.nmic;
    default: return state_.flags.read(kFlags, offset);
    }
}

void Eic::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case MODE: state_.mode = value & kLines; break;
    case EDGE: state_.edge = value & kLines; break;
    case LEVEL: state_.level = value & kLines; break;
    case NMIC: state_.nmic = value & 1; break;
    default: state_.flags.write(kFlags, offset, value);
    }
    update();
}

void Eic::update() {
    for (unsigned line = 0; line < inputs_.size(); ++line) {
        const Input& input = inputs_[line];
        if (bitIsSet(state_.mode, line) && input.net.high() == bitIsSet(state_.level, line))
            state_.flags.status |= 1U << line;
        input.interrupt.set(bitIsSet(state_.flags.pending(), line));
    }
    const bool nmi = state_.nmic != 0 && !nmiNet_.high();
    if (nmi != (state_.nmiRaised != 0)) {
        state_.nmiRaised = nmi;
        nmiChanged_(nmi);
    }
}

} // namespace tonebench::ap7000
