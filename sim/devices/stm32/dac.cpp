#include "sim/devices/stm32/dac.h"

#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    CR = 0x00,
    SWTRIGR = 0x04,
    DHR12R1 = 0x08,
    DHR12RD = 0x20,
    DOR1 = 0x2c,
    SR = 0x34,
    MCR = 0x3c,
};

constexpr Register kRegisters[] = {
    {"CR", CR, kReadWrite, 0,
     "EN1:0 TEN1:2 TSEL1:5-3 WAVE1:7-6 MAMP1:11-8 DMAEN1:12 DMAUDRIE1:13 EN2:16 TEN2:18 "
     "TSEL2:21-19 WAVE2:23-22 MAMP2:27-24 DMAEN2:28 DMAUDRIE2:29"},
    {"SWTRIGR", SWTRIGR, kWriteOnly},
    {"DHR12R1", DHR12R1},
    {"DHR12L1", 0x0c},
    {"DHR8R1", 0x10},
    {"DHR12R2", 0x14},
    {"DHR12L2", 0x18},
    {"DHR8R2", 0x1c},
    {"DHR12RD", DHR12RD, kReadWrite, 0, "DACC1DHR:11-0 DACC2DHR:27-16"},
    {"DHR12LD", 0x24},
    {"DHR8RD", 0x28},
    {"DOR1", DOR1, kReadOnly},
    {"DOR2", 0x30, kReadOnly},
    {"SR", SR, kReadWrite, 0, "DMAUDR1:13 DMAUDR2:29"},
    {"CCR", 0x38},
    {"MCR", MCR, kReadWrite, 0, "MODE1:2-0 MODE2:18-16"},
    {"SHSR1", 0x40},
    {"SHSR2", 0x44},
    {"SHHR", 0x48, kReadWrite, 0x00010001},
    {"SHRR", 0x4c, kReadWrite, 0x00010001},
};

// A channel's half of CR. Its flag in SR lies as the flag's enable does.
constexpr uint32_t kEnable = bit(0);
constexpr uint32_t kTriggered = bit(2);
constexpr uint32_t kNoise = bit(6);
constexpr uint32_t kTriangle = bit(7);
constexpr uint32_t kUseDma = bit(12);
constexpr uint32_t kDmaUnderrun = bit(13);

constexpr uint32_t kFullScale = 0xfff;
constexpr uint32_t kNoiseSeed = 0xaaa;
constexpr uint32_t kOnChipOnly = 3;

/// Where a channel's data lies in one of the nine data registers.
struct Lane {
    unsigned position = 0;
    unsigned width = 0; ///< Zero if the register is the other channel's.
};

Lane laneOf(uint32_t offset, unsigned channel) {
    constexpr Lane kAlignments[] = {{0, 12}, {4, 12}, {0, 8}};
    const unsigned index = (offset - DHR12R1) / 4;
    Lane lane = kAlignments[index % 3];
    if (offset < DHR12RD)
        return index / 3 == channel ? lane : Lane{};
    lane.position += channel * (lane.width == 8 ? 8 : 16);
    return lane;
}

bool isData(uint32_t offset) {
    return offset >= DHR12R1 && offset < DOR1;
}

} // namespace

Dac::Dac(Fabric& fabric, Wiring wiring)
    : Unit(fabric, "DAC", kRegisters, Gate::Dac), wiring_(std::move(wiring)),
      dmaRequests_(fabric.dmaRequests), irq_(fabric.interrupts, kTim6DacIrq) {
    keepState(state_);
}

void Dac::reset() {
    Unit::reset();
    writeControl(0);
}

void Dac::trigger(Trigger source) {
    if (!clock().running())
        return;
    bool converted = false;
    for (unsigned channel = 0; channel < kChannels; ++channel) {
        if (triggerOf(channel) != source)
            continue;
        convert(channel);
        converted = true;
    }
    if (converted)
        wiring_.outputChanged();
}

std::optional<Dac::Trigger> Dac::triggerOf(unsigned channel) const {
    if ((~control(channel) & (kEnable | kTriggered)) != 0)
        return std::nullopt;
    return static_cast<Trigger>(bitField(control(channel), 3, 3));
}

std::optional<float> Dac::output(unsigned channel) const {
    if ((control(channel) & kEnable) == 0 || field(MCR, 16 * channel, 2) == kOnChipOnly)
        return std::nullopt;
    return static_cast<float>(reg(DOR1 + 4 * channel)) / (kFullScale + 1);
}

uint32_t Dac::readRegister(uint32_t offset) {
    if (!isData(offset))
        return reg(offset);
    uint32_t value = 0;
    for (unsigned channel = 0; channel < kChannels; ++channel) {
        const Lane lane = laneOf(offset, channel);
        value |= state_.channels[channel].held >> (12 - lane.width) << lane.position;
    }
    return value;
}

void Dac::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case CR:
        if (value != reg(CR))
            writeControl(value);
        break;
    case SWTRIGR:
        for (unsigned channel = 0; channel < kChannels; ++channel)
            if (bitIsSet(value, channel) && triggerOf(channel) == kSoftware)
                convert(channel);
        wiring_.outputChanged();
        break;
    case SR:
        reg(SR) &= ~value;
        updateInterrupt();
        break;
    default:
        if (isData(offset))
            writeData(offset, value);
        else
            reg(offset) = value;
    }
}

void Dac::writeData(uint32_t offset, uint32_t value) {
    uint32_t playing = 0;
    for (unsigned channel = 0; channel < kChannels; ++channel) {
        const Lane lane = laneOf(offset, channel);
        if (lane.width == 0)
            continue;
        state_.channels[channel].held = bitField(value, lane.position, lane.width)
                                        << (12 - lane.width);
        playing |= (control(channel) & kEnable) << channel;
    }
    if (playing != 0)
        wiring_.written(playing);
    followData();
}

void Dac::writeControl(uint32_t value) {
    reg(CR) = value;
    for (unsigned channel = 0; channel < kChannels; ++channel) {
        if ((control(channel) & kUseDma) == 0)
            dmaRequests_.set(kDac1Request + channel, false);
        if ((control(channel) & (kNoise | kTriangle)) == 0)
            state_.channels[channel].noise = state_.channels[channel].trianglePhase = 0;
    }
    if (((control(0) | control(1)) & kEnable) == 0)
        wiring_.switchedOff();
    followData();
    updateInterrupt();
}

uint32_t Dac::control(unsigned channel) const {
    return field(CR, 16 * channel, 16);
}

/// A trigger that finds the last request unserved is a DMA underrun, which ends the requests.
void Dac::convert(unsigned channel) {
    reg(DOR1 + 4 * channel) = (state_.channels[channel].held + nextWave(channel)) & kFullScale;
    const uint32_t underrun = kDmaUnderrun << 16 * channel;
    if ((control(channel) & kUseDma) == 0 || triggerOf(channel) == kSoftware || has(SR, underrun))
        return;
    const unsigned request = kDac1Request + channel;
    if ((dmaRequests_.raised() >> request & 1) != 0) {
        reg(SR) |= underrun;
        updateInterrupt();
    }
    dmaRequests_.set(request, true);
}

uint32_t Dac::nextWave(unsigned channel) {
    Channel& state = state_.channels[channel];
    const uint32_t amplitude = lowMask(std::min(bitField(control(channel), 8, 4) + 1, 12U));
    if ((control(channel) & kTriangle) != 0) {
        const uint32_t phase = state.trianglePhase % (2 * amplitude);
        state.trianglePhase = phase + 1;
        return std::min(phase, 2 * amplitude - phase);
    }
    if ((control(channel) & kNoise) == 0)
        return 0;
    const uint32_t now = state.noise == 0 ? kNoiseSeed : state.noise;
    state.noise = now >> 1 | ((now ^ now >> 1 ^ now >> 4 ^ now >> 6) & 1) << 11;
    return now & amplitude;
}

void Dac::followData() {
    for (unsigned channel = 0; channel < kChannels; ++channel)
        if ((control(channel) & kTriggered) == 0)
            reg(DOR1 + 4 * channel) = state_.channels[channel].held;
    wiring_.outputChanged();
}

void Dac::updateInterrupt() {
    irq_.set(has(SR, reg(CR)));
}

} // namespace tonebench::stm32
