#include "sim/devices/de1soc/parallel_port.h"

#include "sim/kernel/bits.h"

#include <bit>
#include <utility>

namespace tonebench::de1soc {

namespace {

using Kind = ParallelPort::Kind;

enum Offset : uint32_t { DATA = 0x0, DIRECTION = 0x4, MASK = 0x8, EDGES = 0xc, EXTERNAL = 0x50 };

constexpr Register kOutput[] = {{"DATA", DATA}};
constexpr Register kInput[] = {{"DATA", DATA, kReadOnly}};
constexpr Register kButtons[] = {{"DATA", DATA, kReadOnly}, {"MASK", MASK}, {"EDGES", EDGES}};
constexpr Register kBidirectional[] = {
    {"DATA", DATA}, {"DIRECTION", DIRECTION}, {"MASK", MASK}, {"EDGES", EDGES}};
constexpr Register kHps[] = {
    {"DR", DATA, kReadWrite, 0, "LEDG:24"},
    {"DDR", DIRECTION, kReadWrite, 0, "LEDG:24 KEY:25"},
    {"INTEN", 0x30, kNotModelled},
    {"INTMASK", 0x34, kNotModelled},
    {"INTTYPE", 0x38, kNotModelled},
    {"INTPOLARITY", 0x3c, kNotModelled},
    {"INTSTATUS", 0x40, kNotModelled},
    {"RAW_INTSTATUS", 0x44, kNotModelled},
    {"DEBOUNCE", 0x48, kNotModelled},
    {"EOI", 0x4c, kNotModelled},
    {"EXT", EXTERNAL, kReadOnly, 0, "LEDG:24 KEY:25"},
    {"LS_SYNC", 0x60, kNotModelled},
};

std::span<const Register> registersOf(Kind kind) {
    switch (kind) {
    case Kind::Output: return kOutput;
    case Kind::Input: return kInput;
    case Kind::Buttons: return kButtons;
    case Kind::Bidirectional: return kBidirectional;
    default: return kHps;
    }
}

} // namespace

ParallelPort::ParallelPort(System& system, std::string name, const Wiring& wiring)
    : Unit(system, std::move(name), registersOf(wiring.kind)), kind_(wiring.kind),
      usedBits_(lowMask(wiring.width)), interrupt_(wiring.interrupt) {
    keep(state_);
    for (unsigned bit = 0; bit < wiring.width && !wiring.prefix.empty(); ++bit) {
        Net& wire = nets_.emplace_back(system.savedState(), wiring.prefix + std::to_string(bit));
        wire.onChange([this, bit](bool high) { sense(bit, high); });
        pins_.emplace_back(wire);
    }
}

void ParallelPort::reset() {
    state_ = {.direction = kind_ == Kind::Output ? usedBits_ : 0, .levels = state_.levels};
    drive(usedBits_);
    state_.edges = 0;
    updateInterrupt();
}

/// The system captures falling edges, and behind the buttons' inverters that is a release.
void ParallelPort::sense(unsigned bit, bool high) {
    state_.levels = (state_.levels & ~(1U << bit)) | uint32_t{high} << bit;
    if (high == (kind_ == Kind::Buttons))
        state_.edges |= 1U << bit;
    updateInterrupt();
}

void ParallelPort::drive(uint32_t bits) {
    for (bits &= lowMask(pins_.size()); bits != 0; bits &= bits - 1) {
        const unsigned bit = std::countr_zero(bits);
        pins_[bit].set(!bitIsSet(state_.direction, bit) ? Drive::Released
                       : bitIsSet(state_.data, bit)     ? Drive::High
                                                        : Drive::Low);
    }
}

void ParallelPort::updateInterrupt() {
    interrupt_.set((state_.edges & state_.mask) != 0);
}

uint32_t ParallelPort::readRegister(uint32_t offset) {
    switch (offset) {
    case DATA:
        if (kind_ == Kind::Output || kind_ == Kind::Hps)
            return state_.data;
        return kind_ == Kind::Buttons ? ~state_.levels & usedBits_ : state_.levels;
    case DIRECTION: return state_.direction;
    case MASK: return state_.mask;
    case EDGES: return state_.edges;
    default: return state_.levels;
    }
}

uint32_t ParallelPort::besideNarrowWrite(uint32_t offset) {
    return offset == DATA ? state_.data : offset == EDGES ? 0 : readRegister(offset);
}

void ParallelPort::writeRegister(uint32_t offset, uint32_t value) {
    value &= usedBits_;
    switch (offset) {
    case DATA: drive(std::exchange(state_.data, value) ^ value); break;
    case DIRECTION: drive(std::exchange(state_.direction, value) ^ value); break;
    case MASK: state_.mask = value; break;
    default:
        if (value == 0 && (state_.edges & state_.mask) != 0)
            warn(Blame::Firmware, offset, "is not cleared by a 0; write a 1 to each bit to clear");
        state_.edges &= ~value;
    }
    updateInterrupt();
}

} // namespace tonebench::de1soc
