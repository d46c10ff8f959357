#include "sim/devices/psoc4/scb.h"

#include <fmt/core.h>

#include <bit>

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t {
    CTRL = 0x000,
    SPI_CTRL = 0x020,
    SPI_STATUS = 0x024,
    UART_TX_CTRL = 0x044,
    UART_RX_CTRL = 0x048,
    TX_CTRL = 0x200,
    TX_FIFO_CTRL = 0x204,
    TX_FIFO_STATUS = 0x208,
    TX_FIFO_WR = 0x240,
    RX_CTRL = 0x300,
    RX_FIFO_CTRL = 0x304,
    RX_FIFO_STATUS = 0x308,
    RX_FIFO_RD = 0x340,
    RX_FIFO_RD_SILENT = 0x344,
    INTR_CAUSE = 0xe00,
    INTR_M = 0xf00,
    INTR_S = 0xf40,
    INTR_TX = 0xf80,
    INTR_RX = 0xfc0,
};
/// From each of the four registers of flags.
constexpr uint32_t kFlags = 0, kSet = 4, kMask = 8, kMasked = 12;

constexpr std::string_view kFrameFields = "STOP_BITS:2-0 PARITY:4 PARITY_ENABLED:5";
constexpr std::string_view kFifoFields = "TRIGGER_LEVEL:3-0 CLEAR:16 FREEZE:17";
constexpr std::string_view kTxFields = "TRIGGER:0 NOT_FULL:1 EMPTY:4 OVERFLOW:5 UART_DONE:9";
constexpr std::string_view kRxFields = "TRIGGER:0 NOT_EMPTY:2 FULL:3 OVERFLOW:5 UNDERFLOW:6";

constexpr Register kRegisters[] = {
    {"CTRL", CTRL, kReadWrite, 0x0300000f, "OVS:3-0 BYTE_MODE:11 MODE:25-24 ENABLED:31"},
    {"STATUS", 0x004, kReadOnly},
    {"SPI_CTRL", SPI_CTRL, kReadWrite, 0x03000000, "MASTER_MODE:31"},
    {"SPI_STATUS", SPI_STATUS, kReadOnly, 0, "BUS_BUSY:0"},
    {"UART_CTRL", 0x040, kReadWrite, 0x03000000},
    {"UART_TX_CTRL", UART_TX_CTRL, kReadWrite, 2, kFrameFields},
    {"UART_RX_CTRL", UART_RX_CTRL, kReadWrite, 0x000a0002, kFrameFields},
    {"UART_RX_STATUS", 0x04c, kReadOnly},
    {"UART_FLOW_CTRL", 0x050},
    {"I2C_CTRL", 0x060, kReadWrite, 0xfb88},
    {"I2C_STATUS", 0x064, kReadOnly},
    {"I2C_M_CMD", 0x068, kWriteOnly},
    {"I2C_S_CMD", 0x06c, kWriteOnly},
    {"I2C_CFG", 0x070},
    {"TX_CTRL", TX_CTRL, kReadWrite, 0x107, "DATA_WIDTH:3-0 MSB_FIRST:8"},
    {"TX_FIFO_CTRL", TX_FIFO_CTRL, kReadWrite, 0, kFifoFields},
    {"TX_FIFO_STATUS", TX_FIFO_STATUS, kReadOnly, 0, "USED:4-0 SR_VALID:15"},
    {"TX_FIFO_WR", TX_FIFO_WR, kWriteOnly},
    {"RX_CTRL", RX_CTRL, kReadWrite, 0x107, "DATA_WIDTH:3-0 MSB_FIRST:8"},
    {"RX_FIFO_CTRL", RX_FIFO_CTRL, kReadWrite, 0, kFifoFields},
    {"RX_FIFO_STATUS", RX_FIFO_STATUS, kReadOnly, 0, "USED:4-0"},
    {"RX_MATCH", 0x310},
    {"RX_FIFO_RD", RX_FIFO_RD, kReadOnly},
    {"RX_FIFO_RD_SILENT", RX_FIFO_RD_SILENT, kReadOnly},
    {"INTR_CAUSE", INTR_CAUSE, kReadOnly, 0, "M:0 S:1 TX:2 RX:3"},
    {"INTR_I2C_EC", 0xe80, kWriteOnly},
    {"INTR_I2C_EC_MASK", 0xe88},
    {"INTR_I2C_EC_MASKED", 0xe8c, kReadOnly},
    {"INTR_SPI_EC", 0xec0, kWriteOnly},
    {"INTR_SPI_EC_MASK", 0xec8},
    {"INTR_SPI_EC_MASKED", 0xecc, kReadOnly},
    {"INTR_M", INTR_M, kReadWrite, 0, "SPI_DONE:9"},
    {"INTR_M_SET", INTR_M + kSet},
    {"INTR_M_MASK", INTR_M + kMask},
    {"INTR_M_MASKED", INTR_M + kMasked, kReadOnly},
    {"INTR_S", INTR_S},
    {"INTR_S_SET", INTR_S + kSet},
    {"INTR_S_MASK", INTR_S + kMask},
    {"INTR_S_MASKED", INTR_S + kMasked, kReadOnly},
    {"INTR_TX", INTR_TX, kReadWrite, 0, kTxFields},
    {"INTR_TX_SET", INTR_TX + kSet},
    {"INTR_TX_MASK", INTR_TX + kMask, kReadWrite, 0, kTxFields},
    {"INTR_TX_MASKED", INTR_TX + kMasked, kReadOnly},
    {"INTR_RX", INTR_RX, kReadWrite, 0, kRxFields},
    {"INTR_RX_SET", INTR_RX + kSet},
    {"INTR_RX_MASK", INTR_RX + kMask, kReadWrite, 0, kRxFields},
    {"INTR_RX_MASKED", INTR_RX + kMasked, kReadOnly},
};

constexpr uint32_t kEnabled = 1U << 31;
constexpr uint32_t kByteMode = 1U << 11;
enum Mode : uint32_t { kSpi = 1, kUart = 2 };
constexpr uint32_t kMaster = 1U << 31;
constexpr uint32_t kHasParity = 1U << 5;
constexpr uint32_t kClear = 1U << 16;
// The flags.
constexpr uint32_t kTrigger = 1U << 0;
constexpr uint32_t kNotFull = 1U << 1;
constexpr uint32_t kNotEmpty = 1U << 2;
constexpr uint32_t kFull = 1U << 3;
constexpr uint32_t kEmpty = 1U << 4;
constexpr uint32_t kOverflow = 1U << 5;
constexpr uint32_t kUnderflow = 1U << 6;
constexpr uint32_t kDone = 1U << 9;

} // namespace

Scb::Scb(Fabric& fabric, unsigned number, Clock& clock)
    : Unit(fabric.system(), fmt::format("SCB{}", number), kRegisters), clock_(clock),
      line_(fabric.addWire(name() + ".tx")), request_(fabric.addWire(name() + ".interrupt")),
      sending_(clock, name() + " sender", [this] { sendNextBit(); }),
      receiving_(clock, name() + " receiver", [this] {
          store(more().arriving);
          update();
      }) {
    fabric.connectInterrupt(kFirstSerialIrq + number, request_);
}

void Scb::reset() {
    Unit::reset();
    writeControl();
    update();
}

bool Scb::isIn(uint32_t mode) const {
    return has(CTRL, kEnabled) && field(CTRL, 24, 2) == mode;
}

uint32_t Scb::depth() const {
    return has(CTRL, kByteMode) ? 16 : 8;
}

Cycles Scb::bitTime() const {
    return field(CTRL, 0, 4) + 1;
}

bool Scb::listening() const {
    return isIn(kUart) && clock_.running();
}

bool Scb::receive(uint8_t byte) {
    if (!listening() || receiving_.pending() || more().received.used >= depth())
        return false;
    more().arriving = byte;
    const uint32_t bits = 2 + field(RX_CTRL, 0, 4) + (has(UART_RX_CTRL, kHasParity) ? 1 : 0);
    receiving_.scheduleIn(bitTime() * (2 * bits + field(UART_RX_CTRL, 0, 3) + 1) / 2);
    return true;
}

uint32_t Scb::causes() const {
    uint32_t bits = 0;
    for (uint32_t group = 0; group < 4; ++group) {
        const uint32_t flags = INTR_M + group * (INTR_S - INTR_M);
        bits |= uint32_t{has(flags, value(flags + kMask))} << group;
    }
    return bits;
}

uint32_t Scb::readRegister(uint32_t offset) {
    ScbState::Fifo& received = more().received;
    switch (offset) {
    case SPI_STATUS: return isIn(kSpi) && sending_.pending();
    case TX_FIFO_STATUS: return more().toSend.used | uint32_t{sending_.pending()} << 15;
    case RX_FIFO_STATUS: return received.used;
    case RX_FIFO_RD_SILENT: return received.words[0];
    case RX_FIFO_RD:
        if (received.used != 0)
            return received.pop();
        reg(INTR_RX) |= kUnderflow;
        update();
        return 0;
    case INTR_CAUSE: return causes();
    default: break;
    }
    const uint32_t view = offset >= INTR_M ? offset % 16 : kFlags;
    if (view == kMasked)
        return value(offset - kMasked) & value(offset - kMasked + kMask);
    return value(view == kSet ? offset - kSet : offset);
}

void Scb::writeRegister(uint32_t offset, uint32_t word) {
    ScbState::Fifo& toSend = more().toSend;
    if (offset == TX_FIFO_WR) {
        if (toSend.used < depth()) {
            toSend.words[toSend.used++] = word;
        } else {
            reg(INTR_TX) |= kOverflow;
            warn(Blame::Firmware, offset, "was written while full, so a character is lost");
        }
    } else if (offset >= INTR_M && offset % 16 == kFlags) {
        reg(offset) &= ~word;
    } else if (offset >= INTR_M && offset % 16 == kSet) {
        reg(offset - kSet) |= word;
    } else {
        reg(offset) = word;
    }
    if (offset == CTRL)
        writeControl();
    update();
}

void Scb::writeControl() {
    if (!has(CTRL, kEnabled)) {
        more() = {};
        sending_.cancel();
        receiving_.cancel();
        line_.set(true, system().now());
    } else if (!isIn(kUart)) {
        warn(Blame::NotModelled, CTRL,
             isIn(kSpi) ? "selects SPI, whose pins are not modelled: a master reads all ones"
                        : "selects I2C, which is not modelled: the bus stays idle");
    }
}

void Scb::startSending() {
    const uint32_t width = field(TX_CTRL, 0, 4) + 1;
    uint32_t data = more().toSend.pop() & lowMask(width);
    if (isIn(kSpi))
        return sending_.scheduleIn(width * bitTime());
    if (clock_.running()) {
        const auto letter = static_cast<char>(data);
        system().monitor().consoleWritten({&letter, 1});
    } else {
        warn(Blame::Firmware, TX_FIFO_WR,
             "is written while the block has no clock; give it a divider");
    }
    const uint32_t parityBits = has(UART_TX_CTRL, kHasParity) ? 1 : 0;
    data |= ((std::popcount(data) + field(UART_TX_CTRL, 4, 1)) & parityBits) << width;
    more().frame = (3U << (width + parityBits) | data) << 1;
    sendNextBit();
}

void Scb::sendNextBit() {
    uint32_t& frame = more().frame;
    if (frame <= 1)
        return finishSending();
    line_.set(bitIsSet(frame, 0), system().now());
    frame >>= 1;
    const uint32_t halves = frame == 1 ? std::max(field(UART_TX_CTRL, 0, 3), 1U) + 1 : 2;
    sending_.scheduleIn(bitTime() * halves / 2);
}

void Scb::finishSending() {
    more().frame = 0;
    if (isIn(kSpi))
        store(~0U);
    if (more().toSend.used == 0)
        reg(isIn(kSpi) ? INTR_M : INTR_TX) |= kDone;
    update();
}

void Scb::store(uint32_t word) {
    ScbState::Fifo& received = more().received;
    if (received.used >= depth())
        reg(INTR_RX) |= kOverflow;
    else
        received.words[received.used++] = word & lowMask(field(RX_CTRL, 0, 4) + 1);
}

/// A flag that tells of a FIFO's level comes back at once while that level lasts.
void Scb::update() {
    ScbState& state = more();
    if (has(TX_FIFO_CTRL, kClear))
        state.toSend = {};
    if (has(RX_FIFO_CTRL, kClear))
        state.received = {};
    if (state.toSend.used != 0 && !sending_.pending() &&
        (isIn(kUart) || (isIn(kSpi) && has(SPI_CTRL, kMaster))))
        startSending();
    if (has(CTRL, kEnabled)) {
        const uint32_t waiting = state.toSend.used;
        const uint32_t unread = state.received.used;
        reg(INTR_TX) |= (waiting < field(TX_FIFO_CTRL, 0, 4) ? kTrigger : 0) |
                        (waiting < depth() ? kNotFull : 0) | (waiting == 0 ? kEmpty : 0);
        reg(INTR_RX) |= (unread > field(RX_FIFO_CTRL, 0, 4) ? kTrigger : 0) |
                        (unread != 0 ? kNotEmpty : 0) | (unread >= depth() ? kFull : 0);
    }
    if (const bool raised = causes() != 0; raised != request_.high())
        request_.set(raised, system().now());
}

} // namespace tonebench::psoc4
