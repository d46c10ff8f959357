#include "sim/devices/stm32/usart.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    CR1 = 0x00,
    CR2 = 0x04,
    CR3 = 0x08,
    BRR = 0x0c,
    RQR = 0x18,
    ISR = 0x1c,
    ICR = 0x20,
    RDR = 0x24,
    TDR = 0x28,
};

constexpr Register kRegisters[] = {
    {"CR1", CR1, kReadWrite, 0,
     "UE:0 UESM:1 RE:2 TE:3 IDLEIE:4 RXNEIE:5 TCIE:6 TXEIE:7 PEIE:8 PS:9 PCE:10 WAKE:11 M0:12 "
     "OVER8:15 M1:28"},
    {"CR2", CR2, kReadWrite, 0, "STOP:13-12 SWAP:15"},
    {"CR3", CR3, kReadWrite, 0, "EIE:0 HDSEL:3 DMAR:6 DMAT:7 RTSE:8 CTSE:9 OVRDIS:12"},
    {"BRR", BRR},
    {"GTPR", 0x10},
    {"RTOR", 0x14},
    {"RQR", RQR, kWriteOnly},
    {"ISR", ISR, kReadOnly, 0x000000c0,
     "PE:0 FE:1 NF:2 ORE:3 IDLE:4 RXNE:5 TC:6 TXE:7 BUSY:16 TEACK:21 REACK:22"},
    {"ICR", ICR, kWriteOnly},
    {"RDR", RDR, kReadOnly},
    {"TDR", TDR},
};

// CR1. The enables of the flags IDLE to TXE lie as the flags do.
constexpr uint32_t kEnable = bit(0);
constexpr uint32_t kReceiver = bit(2);
constexpr uint32_t kSender = bit(3);
constexpr uint32_t kParity = bit(10);
constexpr uint32_t kNineBits = bit(12);
constexpr uint32_t kMatchInterrupt = bit(14);
constexpr uint32_t kOversampleBy8 = bit(15);
constexpr uint32_t kSevenBits = bit(28);
// CR2: the clock output, LIN, automatic baud rate and the receiver's time-out.
constexpr uint32_t kMissingModes = bit(11) | bit(14) | bit(20) | bit(23);
// CR3 and RQR
constexpr uint32_t kReceiveByDma = bit(6);
constexpr uint32_t kSendByDma = bit(7);
constexpr uint32_t kDiscard = bit(3);
// ISR
constexpr uint32_t kIdle = bit(4);
constexpr uint32_t kReceived = bit(5);
constexpr uint32_t kComplete = bit(6);
constexpr uint32_t kEmpty = bit(7);
constexpr uint32_t kMatch = bit(17);
constexpr uint32_t kSenderOn = bit(21);
constexpr uint32_t kReceiverOn = bit(22);

constexpr uint32_t kSmallestDivider = 16;

} // namespace

Usart::Usart(Fabric& fabric, const std::string& name, Gate gate, IrqNumber irq,
             DmaRequest firstRequest, std::function<void(uint8_t)> sent)
    : Unit(fabric, name, kRegisters, gate), sent_(std::move(sent)),
      dmaRequests_(fabric.dmaRequests), firstRequest_(firstRequest), irq_(fabric.interrupts, irq),
      sending_(clock(), name + " sender",
               [this] {
                   reg(ISR) |= has(ISR, kEmpty) ? kComplete : 0;
                   send();
               }),
      receiving_(clock(), name + " receiver", [this] { finishReceiving(); }),
      idle_(clock(), name + " idle", [this] {
          reg(ISR) |= kIdle;
          updateRequests();
      }) {
    keepState(state_);
}

void Usart::reset() {
    Unit::reset();
    writeControl(0);
    updateRequests();
}

bool Usart::listening() const {
    return clock().running() && has(ISR, kReceiverOn);
}

bool Usart::receive(uint8_t byte) {
    if (!listening() || receiving_.pending() || has(ISR, kReceived))
        return false;
    state_.arriving = byte;
    receiving_.scheduleIn(characterTime());
    idle_.cancel();
    return true;
}

uint32_t Usart::readRegister(uint32_t offset) {
    if (offset == RDR) {
        reg(ISR) &= ~kReceived;
        updateRequests();
    }
    return reg(offset);
}

void Usart::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case CR1: writeControl(value); break;
    case BRR: reg(BRR) = value & lowMask(gate() == Gate::Lpuart1 ? 20 : 16); break;
    case RQR: reg(ISR) &= (value & kDiscard) != 0 ? ~kReceived : ~0U; break;
    case ICR: reg(ISR) &= ~(value & (kIdle | kComplete | kMatch)); break;
    case TDR:
        if (!has(ISR, kEmpty))
            warn(Blame::Firmware, TDR,
                 "was written while full, so a character is lost; wait for TXE");
        reg(TDR) = value & lowMask(9);
        reg(ISR) &= ~(kEmpty | kComplete);
        break;
    default:
        if (offset == CR2 && (value & kMissingModes) != 0)
            warn(Blame::NotModelled, CR2,
                 "selects the clock output, LIN, baud rate detection or the time-out, which are "
                 "not modelled");
        reg(offset) = value;
    }
    send();
}

void Usart::writeControl(uint32_t value) {
    reg(CR1) = value;
    if (!has(CR1, kEnable)) {
        reg(ISR) = resetValue(ISR);
        for (ClockEvent* event : {&sending_, &receiving_, &idle_})
            event->cancel();
        return;
    }
    reg(ISR) = (reg(ISR) & ~(kSenderOn | kReceiverOn)) | (has(CR1, kSender) ? kSenderOn : 0) |
               (has(CR1, kReceiver) ? kReceiverOn : 0);
}

unsigned Usart::wordBits() const {
    return has(CR1, kSevenBits) ? 7 : (has(CR1, kNineBits) ? 9 : 8);
}

uint32_t Usart::dataMask() const {
    return lowMask(wordBits() - (has(CR1, kParity) ? 1 : 0));
}

Cycles Usart::characterTime() const {
    constexpr unsigned kStopHalves[] = {2, 1, 4, 3};
    const Cycles halfBits = 2 * (1 + wordBits()) + kStopHalves[field(CR2, 12, 2)];
    if (reg(BRR) < kSmallestDivider)
        warn(Blame::Firmware, BRR, "gives no valid baud rate; set it before sending");
    const uint32_t divider = std::max(reg(BRR), kSmallestDivider);
    if (gate() == Gate::Lpuart1)
        return std::max<Cycles>(halfBits * divider / 512, 1);
    if (has(CR1, kOversampleBy8))
        return halfBits * (divider / 16 * 8 + divider % 8) / 2;
    return halfBits * divider / 2;
}

void Usart::send() {
    if (!has(ISR, kEmpty) && has(ISR, kSenderOn) && !sending_.pending()) {
        reg(ISR) |= kEmpty;
        sending_.scheduleIn(characterTime());
        sent_(reg(TDR) & dataMask());
    }
    updateRequests();
}

void Usart::finishReceiving() {
    reg(RDR) = state_.arriving & dataMask();
    reg(ISR) |= kReceived | (reg(RDR) == field(CR2, 24, 8) ? kMatch : 0);
    idle_.scheduleIn(characterTime());
    updateRequests();
}

void Usart::updateRequests() {
    irq_.set(has(CR1, reg(ISR) & (kIdle | kReceived | kComplete | kEmpty)) ||
             (has(CR1, kMatchInterrupt) && has(ISR, kMatch)));
    dmaRequests_.set(firstRequest_, has(CR3, kSendByDma) && has(ISR, kEmpty) && has(CR1, kEnable));
    dmaRequests_.set(firstRequest_ + 1, has(CR3, kReceiveByDma) && has(ISR, kReceived));
}

} // namespace tonebench::stm32
