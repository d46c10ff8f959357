#include "sim/devices/psoc4/gpio.h"

#include "sim/devices/psoc4/generator.h"

#include <fmt/core.h>

#include <bit>

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t {
    DR = 0x00,
    PS = 0x04,
    PC = 0x08,
    INTR_CFG = 0x0c,
    INTR = 0x10,
    PC2 = 0x18,
    DR_SET = 0x40,
    DR_CLR = 0x44,
    DR_INV = 0x48,
};

constexpr Register kRegisters[] = {
    {"DR", DR, kReadWrite, 0, "DATA:7-0"},
    {"PS", PS, kReadOnly, 0, "DATA:7-0"},
    {"PC", PC, kReadWrite, 0,
     "DM0:2-0 DM1:5-3 DM2:8-6 DM3:11-9 DM4:14-12 DM5:17-15 DM6:20-18 DM7:23-21"},
    {"INTR_CFG", INTR_CFG, kReadWrite, 0,
     "EDGE0:1-0 EDGE1:3-2 EDGE2:5-4 EDGE3:7-6 EDGE4:9-8 EDGE5:11-10 EDGE6:13-12 EDGE7:15-14"},
    {"INTR", INTR, kReadWrite, 0, "DATA:7-0 PS_DATA:23-16"},
    {"PC2", PC2, kReadWrite, 0, "INP_DIS:7-0"},
    {"DR_SET", DR_SET, kWriteOnly},
    {"DR_CLR", DR_CLR, kWriteOnly},
    {"DR_INV", DR_INV, kWriteOnly},
};

constexpr Register kMultiplexerRegisters[] = {
    {"PORT_SEL", 0, kReadWrite, 0,
     "IO0:3-0 IO1:7-4 IO2:11-8 IO3:15-12 IO4:19-16 IO5:23-20 IO6:27-24 IO7:31-28"},
};

/// For a 0 and a 1, by drive mode.
constexpr Drive kDrives[8][2] = {
    {Drive::Released, Drive::Released}, {Drive::Released, Drive::Released},
    {Drive::Low, Drive::WeakPullUp},    {Drive::WeakPullDown, Drive::High},
    {Drive::Low, Drive::Released},      {Drive::Released, Drive::High},
    {Drive::Low, Drive::High},          {Drive::WeakPullDown, Drive::WeakPullUp},
};

constexpr uint32_t kStrong = 6;

constexpr uint32_t kSoftware = 0;
constexpr auto kDesign = static_cast<uint32_t>(PinFunction::Design);

} // namespace

Port::Port(Fabric& fabric, AudioPins& audio, unsigned number)
    : Unit(fabric.system(), fmt::format("GPIO_PRT{}", number), kRegisters), fabric_(fabric),
      audio_(audio), pinMask_(lowMask(pinsOf(number))),
      multiplexer_(fabric.system(), fmt::format("HSIOM_PRT{}", number), kMultiplexerRegisters,
                   [this] { followMultiplexer(); }),
      request_(fabric.addWire(fmt::format("GPIO{}.interrupt", number))) {
    for (unsigned pin = 0; pin < pinsOf(number); ++pin) {
        Pad& pad = pads_.emplace_back(system().savedState(), PinId{number, pin}.name());
        system().addPin(pad.net.name(), pad.net);
        pad.net.onChange([this, pin](bool high) { noteEdge(pin, high); });
        pad.net.beforeWatch([this, &pad] {
            fabric_.catchUp();
            pad.watched = true;
            fabric_.reviewNeeds();
        });
    }
}

void Port::reset() {
    Unit::reset();
    multiplexer_.reset();
    reconfigure(reg(PC), 0);
    request_.set(false, system().now());
}

void Port::offer(unsigned pin, PinFunction function, Tap tap) {
    const auto code = static_cast<uint32_t>(function);
    pads_.at(pin).taps[code] = tap;
    tap.wire->connect(
        [this, pin, code](Edges edges) {
            if (functionOf(pin) == code)
                drive(pin, edges);
        },
        [this, pin, code] { return functionOf(pin) == code ? needOf(pin) : Need::None; });
}

void Port::addInputWire(unsigned pin) {
    Pad& pad = pads_.at(pin);
    if (std::exchange(pad.hasInputWire, true))
        return;
    Wire& wire = fabric_.addWire(pad.net.name());
    wire.set(pad.net.high(), 0);
    pad.net.onChange([this, &wire](bool high) { wire.set(high, system().now()); });
}

/// Codes 1 and 2 let the digital blocks enable the output too, which is taken to be always so.
uint32_t Port::functionOf(unsigned pin) const {
    const uint32_t code = bitField(more().functions, 4 * pin, 4);
    return code == 1 ? kSoftware : (code == 2 ? kDesign : code);
}

Generator* Port::generatorOf(unsigned pin) const {
    return pads_[pin].taps[functionOf(pin)].generator();
}

/// Two channels that ran behind by different amounts would tell their edges out of order, and only
/// a strong drive is sure to be followed by its net.
Need Port::needOf(unsigned pin) const {
    const Pad& pad = pads_[pin];
    const bool canRunBehind = pad.channels == 0 || (!std::has_single_bit(pad.channels) &&
                                                    field(PC, 3 * pin, 3) == kStrong);
    return canRunBehind && !pad.watched && field(INTR_CFG, 2 * pin, 2) == 0 ? Need::Soon
                                                                            : Need::AtOnce;
}

uint32_t Port::levels() {
    uint32_t bits = 0;
    for (unsigned pin = 0; pin < pads_.size(); ++pin) {
        if (Generator* generator = generatorOf(pin); generator != nullptr && generator->running())
            generator->catchUp();
        const bool listens = (field(PC, 3 * pin, 3) != 0) != bitIsSet(value(PC2), pin);
        bits |= (listens && pads_[pin].net.high() ? 1U : 0U) << pin;
    }
    return bits;
}

uint32_t Port::readRegister(uint32_t offset) {
    switch (offset) {
    case PS: return levels();
    case INTR: return levels() << 16 | value(INTR);
    default: return value(offset);
    }
}

void Port::writeRegister(uint32_t offset, uint32_t word) {
    switch (offset) {
    case DR: return setData(word);
    case DR_SET: return setData(value(DR) | word);
    case DR_CLR: return setData(value(DR) & ~word);
    case DR_INV: return setData(value(DR) ^ word);
    case INTR:
        if (!has(INTR, word))
            return;
        reg(INTR) &= ~word;
        return request_.set(value(INTR) != 0, system().now());
    default:
        if (word != value(offset))
            reconfigure(reg(offset), word);
    }
}

void Port::setData(uint32_t data) {
    data &= pinMask_;
    for (uint32_t changed = data ^ std::exchange(reg(DR), data); changed != 0;
         changed &= changed - 1) {
        const unsigned pin = std::countr_zero(changed);
        if (Pad& pad = pads_[pin]; pad.channels == 0) {
            pad.driver.set(driveOf(pad, pin));
        } else {
            const Time time = system().now();
            drive(pin, {&time, 1});
        }
    }
}

Drive Port::driveOf(const Pad& pad, unsigned pin) const {
    const uint32_t function = functionOf(pin);
    const Drive* drives = kDrives[field(PC, 3 * pin, 3)];
    if (function == kSoftware)
        return drives[field(DR, pin, 1)];
    const Tap& tap = pad.taps[function];
    return tap.wire != nullptr ? drives[tap.high() ? 1 : 0] : Drive::Released;
}

void Port::drive(unsigned pin, Edges edges) {
    Pad& pad = pads_[pin];
    const bool wasHigh = pad.net.high();
    pad.driver.set(driveOf(pad, pin));
    if (pad.channels != 0 && (edges.size() > 1 || pad.net.high() != wasHigh))
        audio_.follow(pad.channels, wasHigh, edges);
}

void Port::reconfigure(uint32_t& setting, uint32_t word) {
    fabric_.catchUp();
    setting = word;
    const Time now = system().now();
    for (unsigned pin = 0; pin < pads_.size(); ++pin)
        drive(pin, {&now, 1});
    fabric_.reviewNeeds();
}

void Port::followMultiplexer() {
    reconfigure(more().functions, multiplexer_.value(0));
    for (unsigned pin = 0; pin < pads_.size(); ++pin)
        if (functionOf(pin) == kDesign && pads_[pin].taps[kDesign].wire == nullptr)
            system().diagnostics().warn(
                Blame::NotModelled,
                fmt::format("{} is driven through the digital blocks, whose routing is not "
                            "modelled; name its signal under 'pins' in a design file",
                            pads_[pin].net.name()));
}

void Port::noteEdge(unsigned pin, bool high) {
    if (!has(INTR_CFG, (high ? 1U : 2U) << 2 * pin))
        return;
    reg(INTR) |= 1U << pin;
    request_.set(true, system().now());
}

} // namespace tonebench::psoc4
