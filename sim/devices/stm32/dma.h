#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// One item that a DMA channel is moving.
struct DmaTransfer {
    uint64_t requests = 0; ///< Those that it serves, as bits.
    uint32_t buffer = 0;   ///< These three describe the source.
    uint32_t items = 0;
    uint32_t itemBytes = 0;
    uint32_t index = 0;
    bool circular = false; ///< It runs through the buffer again and again.
};

/// A DMA controller of seven channels, which moves one item at a time.
class Dma final : public Unit {
public:
    Dma(Fabric& fabric, unsigned number);

    void reset() override;
    /// Null except while it writes an item.
    const DmaTransfer* transferUnderWay() const { return underWay_; }

private:
    static constexpr unsigned kChannels = 7;

    struct Channel {
        uint64_t requests; ///< Those that CSELR routes to it.
        uint32_t items;    ///< What CNDTR started from.
    };

    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeChannel(unsigned channel, uint32_t offset, uint32_t value);
    void route();
    std::optional<unsigned> mostUrgent() const;
    void wake();
    void serve();
    bool move(unsigned channel);
    const Region* reach(uint32_t address) const;
    void updateInterrupt(unsigned channel);

    struct State : Registers<0xa8> {
        std::array<Channel, kChannels> channels;
        uint32_t enabled;
    } state_;
    unsigned number_;
    DmaRequests& requests_;
    std::vector<Interrupts::Source> irqs_;
    const DmaTransfer* underWay_ = nullptr;
    ClockEvent transfer_;
};

} // namespace tonebench::stm32
