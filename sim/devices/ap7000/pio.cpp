#include "sim/devices/ap7000/pio.h"

#include "sim/devices/ap7000/timing.h"
#include "sim/devices/common/register_table.h"

#include <fmt/core.h>

#include <bit>

namespace tonebench::ap7000 {

namespace {

// clang-format off
enum Offset : uint32_t {
    PER  = 0x00, PDR  = 0x04, PSR  = 0x08,
    OER  = 0x10, ODR  = 0x14, OSR  = 0x18,
    IFER = 0x20, IFDR = 0x24, IFSR = 0x28,
    SODR = 0x30, CODR = 0x34, ODSR = 0x38, PDSR = 0x3c,
    IER  = 0x40, IDR  = 0x44, IMR  = 0x48, ISR  = 0x4c,
    MDER = 0x50, MDDR = 0x54, MDSR = 0x58,
    PUDR = 0x60, PUER = 0x64, PUSR = 0x68,
    ASR  = 0x70, BSR  = 0x74, ABSR = 0x78,
    OWER = 0xa0, OWDR = 0xa4, OWSR = 0xa8,
};

constexpr std::string_view kPinFields = "P0:0 P1:1 P2:2 P3:3 P4:4 P5:5 P6:6 P7:7 P8:8 P9:9 P10:10 P11:11 P12:12 P13:13 P14:14 P15:15 P16:16 P17:17 P18:18 P19:19 P20:20 P21:21 P22:22 P23:23 P24:24 P25:25 P26:26 P27:27 P28:28 P29:29 P30:30 P31:31";

constexpr Register kRegisters[] = {
    {"PER",  PER,  kWriteOnly}, {"PDR",  PDR,  kWriteOnly}, {"PSR",  PSR,  kReadOnly, ~0U, kPinFields},
    {"OER",  OER,  kWriteOnly}, {"ODR",  ODR,  kWriteOnly}, {"OSR",  OSR,  kReadOnly, 0, kPinFields},
    {"IFER", IFER, kWriteOnly}, {"IFDR", IFDR, kWriteOnly}, {"IFSR", IFSR, kReadOnly, 0, kPinFields},
    {"SODR", SODR, kWriteOnly}, {"CODR", CODR, kWriteOnly}, {"ODSR", ODSR, kReadWrite, 0, kPinFields},
    {"PDSR", PDSR, kReadOnly, 0, kPinFields},
    {"IER",  IER,  kWriteOnly}, {"IDR",  IDR,  kWriteOnly}, {"IMR",  IMR,  kReadOnly, 0, kPinFields},
    {"ISR",  ISR,  kReadOnly, 0, kPinFields},
    {"MDER", MDER, kWriteOnly}, {"MDDR", MDDR, kWriteOnly}, {"MDSR", MDSR, kReadOnly, 0, kPinFields},
    {"PUDR", PUDR, kWriteOnly}, {"PUER", PUER, kWriteOnly}, {"PUSR", PUSR, kReadOnly, 0, kPinFields},
    {"ASR",  ASR,  kWriteOnly}, {"BSR",  BSR,  kWriteOnly}, {"ABSR", ABSR, kReadOnly, 0, kPinFields},
    {"OWER", OWER, kWriteOnly}, {"OWDR", OWDR, kWriteOnly}, {"OWSR", OWSR, kReadOnly, 0, kPinFields},
};
// clang-format on

} // namespace

Pio::Pio(System& system, char port, unsigned pinCount, Clock& clock, InterruptLine interrupt)
    : Block(system, fmt::format("PIO{}", port), kRegisters, &clock), existing_(lowMask(pinCount)),
      clock_(clock), interrupt_(interrupt),
      filter_(system.scheduler(), name() + " filter", [this] { sample(existing_); }) {
    keep(state_);
    for (unsigned pin = 0; pin < pinCount; ++pin) {
        Net& wire = nets_.emplace_back(system.savedState(), fmt::format("P{}{}", port, pin));
        pins_.emplace_back(wire);
        system.addPin(wire.name(), wire);
        wire.onChange([this, pin](bool high) { netChanged(pin, high); });
    }
    clock.onChange([this] { sample(existing_); });
}

void Pio::reset() {
    updateMux(resetValue(PSR) & existing_, 0);
    static_cast<Registers&>(state_) = {.psr = state_.psr};
    updatePads();
    filter_.cancel();
    // The input latches reset to zero, so the first sample finds a change on each pin that is high.
    state_.pdsr = 0;
    state_.isr = 0;
    sample(existing_);
}

uint32_t Pio::readRegister(uint32_t offset) {
    switch (offset) {
    case PSR: return state_.psr;
    case OSR: return state_.osr;
    case IFSR: return state_.ifsr;
    case ODSR: return state_.odsr;
    case PDSR: return state_.pdsr;
    case IMR: return state_.imr;
    case MDSR: return state_.mdsr;
    case PUSR: return state_.pusr;
    case ABSR: return state_.absr;
    case OWSR: return state_.owsr;
    default: break;
    }
    const uint32_t changes = state_.isr;
    state_.isr = 0;
    updateInterrupt();
    return changes;
}

void Pio::writeRegister(uint32_t offset, uint32_t value) {
    value &= existing_;
    switch (offset) {
    case PER: updateMux(state_.psr | value, state_.absr); break;
    case PDR: updateMux(state_.psr & ~value, state_.absr); break;
    case ASR: updateMux(state_.psr, state_.absr & ~value); break;
    case BSR: updateMux(state_.psr, state_.absr | value); break;
    case OER: state_.osr |= value; break;
    case ODR: state_.osr &= ~value; break;
    case IFER: state_.ifsr |= value; break;
    case IFDR: state_.ifsr &= ~value; break;
    case SODR: state_.odsr |= value; break;
    case CODR: state_.odsr &= ~value; break;
    case ODSR: state_.odsr = (state_.odsr & ~state_.owsr) | (value & state_.owsr); break;
    case IER: state_.imr |= value; break;
    case IDR: state_.imr &= ~value; break;
    case MDER: state_.mdsr |= value; break;
    case MDDR: state_.mdsr &= ~value; break;
    case PUDR: state_.pusr |= value; break; // A set bit in PUSR means no pull-up.
    case PUER: state_.pusr &= ~value; break;
    case OWER: state_.owsr |= value; break;
    case OWDR: state_.owsr &= ~value; break;
    default: break;
    }
    updatePads();
    updateInterrupt();
}

void Pio::onMuxChange(std::function<void()> listener) {
    muxListeners_.push_back(std::move(listener));
}

uint32_t Pio::pinsOf(Mux mux) const {
    return ~state_.psr & (mux == Mux::B ? state_.absr : ~state_.absr);
}

void Pio::updateMux(uint32_t pioPins, uint32_t bPins) {
    if (pioPins == state_.psr && bPins == state_.absr)
        return;
    state_.psr = pioPins;
    state_.absr = bPins;
    for (const auto& listener : muxListeners_)
        listener();
}

void Pio::drive(unsigned pin, Mux mux, bool enabled, bool high) {
    const auto assign = [pin](uint32_t& bits, bool value) {
        bits = (bits & ~(1U << pin)) | uint32_t{value} << pin;
    };
    assign(state_.peripheralEnabled[static_cast<size_t>(mux)], enabled);
    assign(state_.peripheralHigh[static_cast<size_t>(mux)], high);
    updatePads();
}

void Pio::updatePads() {
    const auto select = [this](uint32_t own, const std::array<uint32_t, 2>& peripheral) {
        return (own & state_.psr) | (peripheral[0] & pinsOf(Mux::A)) |
               (peripheral[1] & pinsOf(Mux::B));
    };
    const uint32_t enabled = select(state_.osr, state_.peripheralEnabled);
    const uint32_t ones = select(state_.odsr, state_.peripheralHigh);
    setPads({.high = enabled & ones & ~state_.mdsr,
             .low = enabled & ~ones,
             .pulledUp = existing_ & ~state_.pusr});
}

void Pio::setPads(const Pads& pads) {
    uint32_t changed = (pads.high ^ state_.pads.high) | (pads.low ^ state_.pads.low) |
                       (pads.pulledUp ^ state_.pads.pulledUp);
    state_.pads = pads;
    for (; changed != 0; changed &= changed - 1) {
        const unsigned pin = std::countr_zero(changed);
        pins_[pin].set(bitIsSet(state_.pads.low, pin)        ? Drive::Low
                       : bitIsSet(state_.pads.high, pin)     ? Drive::High
                       : bitIsSet(state_.pads.pulledUp, pin) ? Drive::WeakPullUp
                                                             : Drive::Released);
    }
}

void Pio::netChanged(unsigned pin, bool high) {
    state_.levels = (state_.levels & ~(1U << pin)) | uint32_t{high} << pin;
    if (!clock_.running()) {
        if (bitIsSet(state_.imr, pin))
            warn(Blame::Firmware, ISR,
                 "cannot see a pin change while its clock is off; to wake on a pin, leave the "
                 "clock unmasked and use sleep 0 or 1");
    } else if (bitIsSet(state_.ifsr, pin)) {
        const Frequency rate = clock_.frequency();
        filter_.scheduleIn(kSecond * rate.denominator / rate.numerator / timing::kGlitchDivider);
    } else {
        sample(1U << pin);
    }
}

void Pio::sample(uint32_t pins) {
    if (!clock_.running())
        return;
    const uint32_t changes = (state_.levels ^ state_.pdsr) & pins;
    state_.pdsr ^= changes;
    state_.isr |= changes;
    updateInterrupt();
}

void Pio::updateInterrupt() {
    interrupt_.set((state_.isr & state_.imr) != 0);
}

} // namespace tonebench::ap7000
