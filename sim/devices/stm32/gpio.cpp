#include "sim/devices/stm32/gpio.h"

#include <bit>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    MODER = 0x00,
    OTYPER = 0x04,
    OSPEEDR = 0x08,
    PUPDR = 0x0c,
    IDR = 0x10,
    ODR = 0x14,
    BSRR = 0x18,
    LCKR = 0x1c,
    AFRL = 0x20,
    AFRH = 0x24,
    BRR = 0x28,
};

constexpr std::string_view kTwoBitsAPin =
    "P0:1-0 P1:3-2 P2:5-4 P3:7-6 P4:9-8 P5:11-10 P6:13-12 P7:15-14 P8:17-16 P9:19-18 P10:21-20 "
    "P11:23-22 P12:25-24 P13:27-26 P14:29-28 P15:31-30";
constexpr std::string_view kOneBitAPin =
    "P0:0 P1:1 P2:2 P3:3 P4:4 P5:5 P6:6 P7:7 P8:8 P9:9 P10:10 P11:11 P12:12 P13:13 P14:14 P15:15";

constexpr std::array<Register, 11> tableWith(uint32_t modes, uint32_t speeds, uint32_t pulls) {
    return {{{"MODER", MODER, kReadWrite, modes, kTwoBitsAPin},
             {"OTYPER", OTYPER, kReadWrite, 0, kOneBitAPin},
             {"OSPEEDR", OSPEEDR, kReadWrite, speeds, kTwoBitsAPin},
             {"PUPDR", PUPDR, kReadWrite, pulls, kTwoBitsAPin},
             {"IDR", IDR, kReadOnly, 0, kOneBitAPin},
             {"ODR", ODR, kReadWrite, 0, kOneBitAPin},
             {"BSRR", BSRR, kWriteOnly},
             {"LCKR", LCKR},
             {"AFRL", AFRL, kReadWrite, 0,
              "AFSEL0:3-0 AFSEL1:7-4 AFSEL2:11-8 AFSEL3:15-12 AFSEL4:19-16 AFSEL5:23-20 "
              "AFSEL6:27-24 AFSEL7:31-28"},
             {"AFRH", AFRH, kReadWrite, 0,
              "AFSEL8:3-0 AFSEL9:7-4 AFSEL10:11-8 AFSEL11:15-12 AFSEL12:19-16 AFSEL13:23-20 "
              "AFSEL14:27-24 AFSEL15:31-28"},
             {"BRR", BRR, kWriteOnly}}};
}

// The debug pins start in their alternate function, and all others as analogue.
constexpr auto kPortA = tableWith(0xabffffff, 0x0c000000, 0x64000000);
constexpr auto kPortB = tableWith(0xfffffebf, 0, 0x00000100);
constexpr auto kOtherPorts = tableWith(0xffffffff, 0, 0);

enum Mode : uint32_t { kInput, kOutput, kAlternate, kAnalogue };
constexpr uint32_t kAllPins = 0xffff;
constexpr uint32_t kLockKey = bit(16);

/// Gives each pin `width` bits, starting with the lowest pin of `pins`.
uint32_t widen(uint32_t pins, unsigned width) {
    uint32_t mask = 0;
    for (unsigned pin = 0; pins >> pin != 0 && pin < 32 / width; ++pin)
        mask |= bitIsSet(pins, pin) ? lowMask(width) << pin * width : 0;
    return mask;
}

} // namespace

Gpio::Gpio(Fabric& fabric, char letter, Gate gate)
    : Unit(fabric, std::string("GPIO") + letter,
           letter == 'A' ? kPortA : (letter == 'B' ? kPortB : kOtherPorts), gate) {
    keepState(state_);
    system().savedState().add(name() + " inputs", bytesOf(inputs_));
    for (unsigned pin = 0; pin < kPins; ++pin) {
        Net& wire = nets_.emplace_back(system().savedState(),
                                       std::string{'P', letter} + std::to_string(pin));
        pins_.emplace_back(wire);
        system().addPin(wire.name(), wire);
        wire.onChange([this, pin](bool high) {
            inputs_.levels = high ? inputs_.levels | bit(pin) : inputs_.levels & ~bit(pin);
        });
    }
}

void Gpio::reset() {
    Unit::reset();
    drive(kAllPins);
}

bool Gpio::assigned(unsigned pin, unsigned function) const {
    return field(MODER, 2 * pin, 2) == kAlternate && functionOf(pin) == function;
}

bool Gpio::analogue(unsigned pin) const {
    return field(MODER, 2 * pin, 2) == kAnalogue;
}

void Gpio::setAlternate(unsigned pin, unsigned function, Drive wanted) {
    inputs_.alternates[pin][function] = wanted;
    if (assigned(pin, function))
        drive(bit(pin));
}

uint32_t Gpio::readRegister(uint32_t offset) {
    return offset == IDR ? inputs_.levels & state_.digital : reg(offset);
}

void Gpio::writeRegister(uint32_t offset, uint32_t value) {
    const uint32_t locked = has(LCKR, kLockKey) ? reg(LCKR) & kAllPins : 0;
    uint32_t fixed = ~kAllPins;
    switch (offset) {
    case LCKR: return writeLock(value);
    case BSRR: return writeRegister(ODR, (reg(ODR) & ~(value >> 16)) | value);
    case BRR: return writeRegister(ODR, reg(ODR) & ~value);
    case ODR: break;
    case OTYPER: fixed |= locked; break;
    case AFRL: fixed = widen(locked, 4); break;
    case AFRH: fixed = widen(locked >> 8, 4); break;
    default: fixed = widen(locked, 2);
    }
    const uint32_t changed = (value ^ reg(offset)) & ~fixed;
    reg(offset) ^= changed;
    if (changed != 0)
        drive(offset == ODR ? changed : kAllPins);
}

/// The key is written as 1, 0, 1 with the same pins.
void Gpio::writeLock(uint32_t value) {
    if (has(LCKR, kLockKey))
        return;
    const bool key = (value & kLockKey) != 0;
    const bool follows = key == (state_.lockStep != 1) && (value & kAllPins) == reg(LCKR);
    state_.lockStep = follows ? state_.lockStep + 1 : (key ? 1 : 0);
    reg(LCKR) = (value & kAllPins) | (state_.lockStep == 3 ? kLockKey : 0);
}

uint32_t Gpio::functionOf(unsigned pin) const {
    return field(pin < 8 ? AFRL : AFRH, 4 * (pin % 8), 4);
}

Drive Gpio::driveOf(unsigned pin) const {
    Drive wanted = Drive::Released;
    switch (field(MODER, 2 * pin, 2)) {
    case kOutput: wanted = has(ODR, bit(pin)) ? Drive::High : Drive::Low; break;
    case kAlternate: wanted = inputs_.alternates[pin][functionOf(pin)]; break;
    case kAnalogue: return Drive::Released;
    default: break;
    }
    if (wanted == Drive::Low || (wanted == Drive::High && !has(OTYPER, bit(pin))))
        return wanted;
    constexpr Drive kPulls[] = {Drive::Released, Drive::WeakPullUp, Drive::WeakPullDown,
                                Drive::Released};
    return kPulls[field(PUPDR, 2 * pin, 2)];
}

void Gpio::drive(uint32_t pins) {
    for (; pins != 0; pins &= pins - 1) {
        const unsigned pin = std::countr_zero(pins);
        state_.digital = analogue(pin) ? state_.digital & ~bit(pin) : state_.digital | bit(pin);
        pins_[pin].set(driveOf(pin));
    }
    for (const auto& listener : listeners_)
        listener();
}

} // namespace tonebench::stm32
