#pragma once

#include "sim/devices/parts/can_bus.h"
#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The bxCAN controller: three mailboxes, two FIFOs, and fault confinement.
class Can final : public Unit {
public:
    /// `onPins` tells whether CAN_RX and CAN_TX have been given their pins.
    Can(Fabric& fabric, std::function<bool()> onPins);

    void reset() override;
    void connect(CanBus& bus);

private:
    static constexpr unsigned kMailboxes = 3;
    static constexpr unsigned kFifoDepth = 3;
    enum class Status : uint8_t { Asleep, Initializing, Joining, Active, BusOff };

    /// The controller's face to the outer bus, or to the loop inside it.
    class Port final : public CanNode {
    public:
        Port(Can& can, bool inner) : can_(can), inner_(inner) {}

        Mode mode() const override { return inUse() ? can_.mode() : Mode{}; }
        Time readySince() const override;
        CanFrame contend(Time time) override { return can_.contend(time); }
        void expect(CanOutcome outcome, const CanFrame& frame, Time end) override;

    private:
        bool inUse() const;

        Can& can_;
        bool inner_;
    };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeControl(uint32_t value);
    void writeSendStatus(uint32_t value);
    void writeFifoStatus(unsigned fifo, uint32_t value);
    void writeMailbox(uint32_t offset, uint32_t value);
    uint32_t sendStatus() const;
    uint32_t errorFlags() const;

    bool pending(unsigned mailbox) const;
    bool goesBefore(unsigned one, unsigned other) const;
    CanFrame frameIn(unsigned mailbox) const;
    CanNode::Mode mode() const;
    CanFrame contend(Time time);
    void finishFrame();
    void finishAttempt(unsigned mailbox, uint32_t result);
    void receive(const CanFrame& frame);
    void noteError(uint32_t code, uint32_t flagsBefore);
    void join(unsigned bits);
    void update();

    using Message = std::array<uint32_t, 4>;
    struct Fifo {
        std::array<Message, kFifoDepth> messages;
        uint32_t count;
    };
    struct State : Registers<0x2ac> {
        std::array<Time, kMailboxes> requestedAt;
        Time sendsFrom;
        Time bitTime;
        std::array<Fifo, 2> fifos;
        CanFrame frame; ///< These three are of the frame on the bus.
        CanOutcome outcome;
        uint32_t contending; ///< Its mailbox plus one, or zero.
        uint32_t sendErrors;
        uint32_t receiveErrors;
        Status status;
    } state_;
    std::function<bool()> onPins_;
    std::vector<Interrupts::Source> irqs_;
    Port outer_{*this, false};
    Port inner_{*this, true};
    CanBus* bus_ = nullptr;
    CanBus loop_;
    Event frameEnd_;
    Event joined_;
};

} // namespace tonebench::stm32
