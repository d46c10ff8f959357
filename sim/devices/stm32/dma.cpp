#include "sim/devices/stm32/dma.h"

#include "sim/devices/stm32/memory_map.h"
#include "sim/devices/stm32/timing.h"

#include <fmt/core.h>

#include <bit>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    ISR = 0x00,
    IFCR = 0x04,
    CCR = 0x08,
    CNDTR = 0x0c,
    CPAR = 0x10,
    CMAR = 0x14,
    CSELR = 0xa8,
};
constexpr uint32_t kStride = 0x14;

std::span<const Register> table() {
    static const RegisterTable registers{
        {{"ISR", ISR, kReadOnly, 0,
          "GIF1:0 TCIF1:1 HTIF1:2 TEIF1:3 GIF2:4 TCIF2:5 HTIF2:6 TEIF2:7 GIF3:8 TCIF3:9 HTIF3:10 "
          "TEIF3:11 GIF4:12 TCIF4:13 HTIF4:14 TEIF4:15 GIF5:16 TCIF5:17 HTIF5:18 TEIF5:19 GIF6:20 "
          "TCIF6:21 HTIF6:22 TEIF6:23 GIF7:24 TCIF7:25 HTIF7:26 TEIF7:27"}},
        {{"IFCR", IFCR, kWriteOnly}},
        {{"CCR", CCR, kReadWrite, 0,
          "EN:0 TCIE:1 HTIE:2 TEIE:3 DIR:4 CIRC:5 PINC:6 MINC:7 PSIZE:9-8 MSIZE:11-10 PL:13-12 "
          "MEM2MEM:14"},
         7,
         kStride,
         1},
        {{"CNDTR", CNDTR}, 7, kStride, 1},
        {{"CPAR", CPAR}, 7, kStride, 1},
        {{"CMAR", CMAR}, 7, kStride, 1},
        {{"CSELR", CSELR, kReadWrite, 0,
          "C1S:3-0 C2S:7-4 C3S:11-8 C4S:15-12 C5S:19-16 C6S:23-20 C7S:27-24"}},
    };
    return registers.rows();
}

// CCR, and a channel's flags, which lie as their enables do.
constexpr uint32_t kEnable = bit(0);
constexpr uint32_t kAnyFlag = bit(0);
constexpr uint32_t kComplete = bit(1);
constexpr uint32_t kHalf = bit(2);
constexpr uint32_t kError = bit(3);
constexpr uint32_t kEvents = kComplete | kHalf | kError;
constexpr uint32_t kFromMemory = bit(4);
constexpr uint32_t kCircular = bit(5);
constexpr uint32_t kStepPeripheral = bit(6);
constexpr uint32_t kStepMemory = bit(7);
constexpr uint32_t kWithoutRequest = bit(14);

struct Route {
    unsigned controller;
    unsigned channel;
    unsigned selection;
    unsigned request;
};

constexpr Route kRoutes[] = {
    {1, 1, 0, kAdcRequest},        {1, 1, 4, kTim2Request + 3},   {1, 2, 3, kI2c3Request},
    {1, 2, 4, kTim2Request},       {1, 2, 7, kTim1Request + 1},   {1, 3, 3, kI2c3Request + 1},
    {1, 3, 4, kTim16Request},      {1, 3, 4, kTim16Request + 1},  {1, 3, 6, kTim6Request},
    {1, 3, 6, kDac1Request},       {1, 3, 7, kTim1Request + 2},   {1, 4, 2, kUsart1Request},
    {1, 4, 5, kTim7Request},       {1, 4, 5, kDac2Request},       {1, 4, 7, kTim1Request + 4},
    {1, 5, 2, kUsart1Request + 1}, {1, 5, 4, kTim2Request + 1},   {1, 5, 7, kTim15Request},
    {1, 5, 7, kTim15Request + 1},  {1, 6, 2, kUsart2Request + 1}, {1, 6, 3, kI2c1Request},
    {1, 6, 4, kTim16Request},      {1, 6, 4, kTim16Request + 1},  {1, 6, 7, kTim1Request},
    {1, 7, 2, kUsart2Request},     {1, 7, 3, kI2c1Request + 1},   {1, 7, 4, kTim2Request + 2},
    {1, 7, 4, kTim2Request + 4},   {1, 7, 7, kTim1Request + 3},   {2, 3, 0, kAdcRequest},
    {2, 4, 3, kTim6Request},       {2, 4, 3, kDac1Request},       {2, 5, 3, kTim7Request},
    {2, 5, 3, kDac2Request},       {2, 6, 2, kUsart1Request},     {2, 6, 4, kLpuart1Request},
    {2, 6, 5, kI2c1Request + 1},   {2, 7, 2, kUsart1Request + 1}, {2, 7, 4, kLpuart1Request + 1},
    {2, 7, 5, kI2c1Request},
};

unsigned irqOf(unsigned controller, unsigned channel) {
    if (controller == 1)
        return kDma1Channel1Irq + channel;
    return channel < 5 ? kDma2Channel1Irq + channel : kDma2Channel6Irq + channel - 5;
}

/// The peripheral's or the memory's end of a channel.
struct End {
    uint32_t start;
    unsigned size;
    bool steps;

    uint32_t address(uint32_t index) const {
        return busAddress((start & ~(size - 1)) + (steps ? index * size : 0));
    }
};

} // namespace

Dma::Dma(Fabric& fabric, unsigned number)
    : Unit(fabric, fmt::format("DMA{}", number), table(), number == 1 ? Gate::Dma1 : Gate::Dma2),
      number_(number), requests_(fabric.dmaRequests),
      transfer_(clock(), name(), [this] { serve(); }) {
    keepState(state_);
    for (unsigned channel = 0; channel < kChannels; ++channel)
        irqs_.emplace_back(fabric.interrupts, irqOf(number, channel));
    requests_.onRise([this] { wake(); });
}

void Dma::reset() {
    Unit::reset();
    route();
    transfer_.cancel();
    for (unsigned channel = 0; channel < kChannels; ++channel)
        updateInterrupt(channel);
}

void Dma::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == IFCR) {
        for (unsigned channel = 0; channel < kChannels; ++channel) {
            const uint32_t flags = bitField(value, 4 * channel, 4);
            if (flags == 0)
                continue;
            reg(ISR) &= ~(((flags & kAnyFlag) != 0 ? kEvents : flags) << 4 * channel);
            updateInterrupt(channel);
        }
        return;
    }
    if (offset == CSELR) {
        reg(CSELR) = value;
        route();
    } else {
        writeChannel((offset - CCR) / kStride, offset, value);
    }
    wake();
}

void Dma::writeChannel(unsigned channel, uint32_t offset, uint32_t value) {
    const bool enabled = bitIsSet(state_.enabled, channel);
    switch (offset - channel * kStride) {
    case CCR:
        reg(offset) = value & lowMask(15);
        state_.enabled = (state_.enabled & ~bit(channel)) | (value & kEnable) << channel;
        updateInterrupt(channel);
        break;
    case CNDTR:
        if (enabled)
            warn(Blame::Firmware, offset, "cannot change while its channel is enabled; clear EN");
        else
            reg(offset) = state_.channels[channel].items = value & 0xffff;
        break;
    default: reg(offset) = value;
    }
}

void Dma::route() {
    for (Channel& channel : state_.channels)
        channel.requests = 0;
    for (const Route& way : kRoutes)
        if (way.controller == number_ && field(CSELR, 4 * (way.channel - 1), 4) == way.selection)
            state_.channels[way.channel - 1].requests |= uint64_t{1} << way.request;
}

/// By priority, and then by the lower number.
std::optional<unsigned> Dma::mostUrgent() const {
    std::optional<unsigned> best;
    const auto priority = [this](unsigned channel) {
        return field(CCR + channel * kStride, 12, 2);
    };
    for (uint32_t left = state_.enabled; left != 0; left &= left - 1) {
        const unsigned channel = std::countr_zero(left);
        const bool asked = has(CCR + channel * kStride, kWithoutRequest) ||
                           (requests_.raised() & state_.channels[channel].requests) != 0;
        if (asked && reg(CNDTR + channel * kStride) != 0 &&
            (!best || priority(channel) > priority(*best)))
            best = channel;
    }
    return best;
}

void Dma::wake() {
    if (!transfer_.pending() && underWay_ == nullptr && mostUrgent())
        transfer_.scheduleIn(kDmaTransfer);
}

void Dma::serve() {
    const std::optional<unsigned> chosen = mostUrgent();
    if (!chosen)
        return;
    const unsigned channel = *chosen;
    const uint32_t control = CCR + channel * kStride;
    const uint32_t items = state_.channels[channel].items;
    uint32_t& left = reg(CNDTR + channel * kStride);
    uint32_t flags = 0;
    if (move(channel)) {
        --left;
        flags = (left == items / 2 ? kHalf : 0) | (left == 0 ? kComplete : 0);
        if (left == 0 && has(control, kCircular))
            left = items;
    } else {
        flags = kError;
        writeChannel(channel, control, reg(control) & ~kEnable);
        warn(Blame::Firmware, control,
             "stopped at a transfer error; check the addresses in CPAR and CMAR");
    }
    reg(ISR) |= flags << 4 * channel;
    updateInterrupt(channel);
    wake();
}

bool Dma::move(unsigned channel) {
    const uint32_t at = channel * kStride;
    const auto sizeAt = [&](unsigned position) {
        return 1U << std::min(field(CCR + at, position, 2), 2U);
    };
    End source{reg(CPAR + at), sizeAt(8), has(CCR + at, kStepPeripheral)};
    End target{reg(CMAR + at), sizeAt(10), has(CCR + at, kStepMemory)};
    if (has(CCR + at, kFromMemory))
        std::swap(source, target);

    const Channel& state = state_.channels[channel];
    const DmaTransfer transfer{.requests = requests_.raised() & state.requests,
                               .buffer = source.address(0),
                               .items = state.items,
                               .itemBytes = source.size,
                               .index = state.items - reg(CNDTR + at),
                               .circular = source.steps && has(CCR + at, kCircular)};
    requests_.acknowledge(transfer.requests);
    const uint32_t from = source.address(transfer.index);
    const uint32_t to = target.address(transfer.index);
    const Region* reading = reach(from);
    const Region* writing = reach(to);
    if (reading == nullptr || writing == nullptr ||
        (writing->memory != nullptr && !writing->memory->writable()))
        return false;

    const uint32_t value =
        reading->memory != nullptr
            ? loadValue(reading->hostAddress(from), source.size, ByteOrder::Little)
            : reading->peripheral->read(from - reading->base, source.size);
    underWay_ = &transfer;
    if (writing->memory == nullptr) {
        writing->peripheral->write(to - writing->base, value, target.size);
    } else {
        storeValue(writing->hostAddress(to), target.size, ByteOrder::Little, value);
        if (writing->memory->watched(to - writing->base, target.size))
            writing->memory->tellWatcher(to - writing->base, target.size);
    }
    underWay_ = nullptr;
    return true;
}

/// The core's private registers are out of its reach.
const Region* Dma::reach(uint32_t address) const {
    constexpr uint32_t kPrivateBus = 0xe0000000;
    return address < kPrivateBus ? system().bus().find(address) : nullptr;
}

void Dma::updateInterrupt(unsigned channel) {
    const uint32_t flags = field(ISR, 4 * channel, 4) & kEvents;
    reg(ISR) = (reg(ISR) & ~bit(4 * channel)) | (flags != 0 ? bit(4 * channel) : 0);
    irqs_[channel].set(has(CCR + channel * kStride, flags));
}

} // namespace tonebench::stm32
