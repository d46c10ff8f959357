#include "sim/devices/stm32/i2c.h"

#include "sim/devices/stm32/timing.h"

#include <cmath>
#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    CR1 = 0x00,
    CR2 = 0x04,
    TIMINGR = 0x10,
    ISR = 0x18,
    ICR = 0x1c,
    RXDR = 0x24,
    TXDR = 0x28,
};

constexpr Register kRegisters[] = {
    {"CR1", CR1, kReadWrite, 0,
     "PE:0 TXIE:1 RXIE:2 ADDRIE:3 NACKIE:4 STOPIE:5 TCIE:6 ERRIE:7 DNF:11-8 ANFOFF:12 TXDMAEN:14 "
     "RXDMAEN:15"},
    {"CR2", CR2, kReadWrite, 0,
     "SADD:9-0 RD_WRN:10 ADD10:11 HEAD10R:12 START:13 STOP:14 NACK:15 NBYTES:23-16 RELOAD:24 "
     "AUTOEND:25"},
    {"OAR1", 0x08},
    {"OAR2", 0x0c},
    {"TIMINGR", TIMINGR, kReadWrite, 0, "SCLL:7-0 SCLH:15-8 SDADEL:19-16 SCLDEL:23-20 PRESC:31-28"},
    {"TIMEOUTR", 0x14},
    {"ISR", ISR, kReadWrite, 1,
     "TXE:0 TXIS:1 RXNE:2 ADDR:3 NACKF:4 STOPF:5 TC:6 TCR:7 BERR:8 ARLO:9 OVR:10 BUSY:15"},
    {"ICR", ICR, kWriteOnly},
    {"PECR", 0x20, kNotModelled},
    {"RXDR", RXDR, kReadOnly},
    {"TXDR", TXDR},
};

// CR1. The enables of the flags up to TC lie as the flags do.
constexpr uint32_t kEnable = bit(0);
constexpr uint32_t kAddressInterrupt = bit(3);
constexpr uint32_t kNoAnalogueFilter = bit(12);
constexpr uint32_t kSendByDma = bit(14);
constexpr uint32_t kReceiveByDma = bit(15);
// CR2
constexpr uint32_t kRead = bit(10);
constexpr uint32_t kTenBits = bit(11);
constexpr uint32_t kStart = bit(13);
constexpr uint32_t kStop = bit(14);
constexpr uint32_t kReload = bit(24);
constexpr uint32_t kAutoEnd = bit(25);
// ISR
constexpr uint32_t kEmpty = bit(0);
constexpr uint32_t kWantsData = bit(1);
constexpr uint32_t kReceived = bit(2);
constexpr uint32_t kRefused = bit(4);
constexpr uint32_t kStopped = bit(5);
constexpr uint32_t kComplete = bit(6);
constexpr uint32_t kWantsReload = bit(7);
constexpr uint32_t kBusy = bit(15);
// TIMINGR
constexpr unsigned kLowTime = 0;
constexpr unsigned kHighTime = 8;

constexpr unsigned kPulsesPerByte = 9;

} // namespace

I2c::I2c(Fabric& fabric, const std::string& name, Gate gate, IrqNumber irq, DmaRequest firstRequest,
         std::function<I2cBus*()> bus)
    : Unit(fabric, name, kRegisters, gate), bus_(std::move(bus)), dmaRequests_(fabric.dmaRequests),
      firstRequest_(firstRequest), irq_(fabric.interrupts, irq),
      done_(clock(), name, [this] { finish(); }) {
    keepState(state_);
}

void I2c::reset() {
    Unit::reset();
    done_.cancel();
    updateRequests();
}

uint32_t I2c::readRegister(uint32_t offset) {
    const uint32_t value = offset == ISR ? status() : reg(offset);
    if (offset == RXDR) {
        reg(ISR) &= ~kReceived;
        proceed();
    }
    return value;
}

void I2c::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case CR1:
        reg(CR1) = value;
        // An own address is no sign of slave mode, since drivers set one for a master too.
        if (has(CR1, kAddressInterrupt))
            warn(Blame::NotModelled, CR1, "listens as a slave, but no master will ever call it");
        if (!has(CR1, kEnable))
            abandon();
        break;
    case CR2: writeTransfer(value); break;
    case ISR: reg(ISR) |= value & kEmpty; break;
    case ICR: reg(ISR) &= ~(value & (kRefused | kStopped)); break;
    case TXDR:
        if (has(ISR, kEmpty) && has(CR1, kEnable)) {
            reg(TXDR) = value & 0xff;
            reg(ISR) &= ~kEmpty;
        }
        break;
    default: reg(offset) = value;
    }
    proceed();
}

/// START and STOP can only be set, and the controller clears them.
void I2c::writeTransfer(uint32_t value) {
    reg(CR2) = (value | (reg(CR2) & (kStart | kStop))) & lowMask(27) & ~bit(15);
    if (!has(CR1, kEnable))
        reg(CR2) &= ~(kStart | kStop);
    if (has(CR2, kStart) && has(CR2, kTenBits))
        warn(Blame::NotModelled, CR2, "selects a 10-bit address, which is not modelled");
    if (has(ISR, kWantsReload) && field(CR2, 16, 8) != 0) {
        reg(ISR) &= ~kWantsReload;
        state_.bytesLeft = field(CR2, 16, 8);
    }
}

void I2c::abandon() {
    reg(CR2) &= ~(kStart | kStop);
    reg(ISR) = kEmpty;
    state_.phase = Phase::Idle;
    state_.shifterFull = false;
    done_.cancel();
}

Cycles I2c::scaled(unsigned timingField) const {
    return (field(TIMINGR, timingField, 8) + 1) * (field(TIMINGR, 28, 4) + 1);
}

/// Each half of a clock pulse is counted from when the controller sees its edge.
void I2c::begin(Phase phase, Cycles lead, unsigned clockPulses) {
    const Time delays = kI2cEdges + (has(CR1, kNoAnalogueFilter) ? 0 : 2 * kI2cFilter);
    const Cycles pulse = scaled(kLowTime) + scaled(kHighTime) + kI2cSynchronizer +
                         2 * field(CR1, 8, 4) +
                         std::lround(toSeconds(delays) * clock().frequency().hertz());
    state_.phase = phase;
    done_.scheduleIn(lead + clockPulses * pulse);
}

void I2c::finish() {
    I2cBus* bus = bus_();
    bool acknowledged = true;
    switch (std::exchange(state_.phase, Phase::Stretching)) {
    case Phase::Address:
        if (bus == nullptr)
            warn(Blame::Firmware, CR2,
                 "starts a transfer that reaches no chip; give the bus's pins to this controller");
        state_.reading = has(CR2, kRead);
        state_.bytesLeft = field(CR2, 16, 8);
        reg(CR2) &= ~kStart;
        acknowledged = bus != nullptr && bus->start((reg(CR2) & 0xfe) | (state_.reading ? 1 : 0));
        break;
    case Phase::Sending: acknowledged = bus != nullptr && bus->write(state_.shifter); break;
    case Phase::Receiving:
        state_.shifter = bus != nullptr ? bus->read() : 0xff;
        state_.shifterFull = true;
        break;
    default:
        if (bus != nullptr)
            bus->stop();
        state_.phase = Phase::Idle;
        state_.freeFrom = clock().cycles() + scaled(kLowTime);
        reg(CR2) &= ~kStop;
        reg(ISR) |= kStopped;
    }
    if (!acknowledged) {
        reg(ISR) |= kRefused;
        begin(Phase::Stopping, 0, 1);
    }
    proceed();
}

/// Does what is next, unless it must hold the clock low and wait for firmware.
void I2c::proceed() {
    if (state_.shifterFull && !has(ISR, kReceived)) {
        state_.shifterFull = false;
        reg(RXDR) = state_.shifter;
        reg(ISR) |= kReceived;
    }
    if (state_.phase == Phase::Idle && has(CR2, kStart)) {
        const Cycles wait = state_.freeFrom - std::min(state_.freeFrom, clock().cycles());
        begin(Phase::Address, wait + scaled(kHighTime), kPulsesPerByte);
    } else if (state_.phase == Phase::Stretching && !state_.shifterFull) {
        const bool ended = state_.bytesLeft == 0;
        if (has(CR2, kStop) || (ended && has(CR2, kAutoEnd) && !has(CR2, kReload | kStart) &&
                                !has(ISR, kComplete | kWantsReload))) {
            reg(ISR) &= ~(kComplete | kWantsReload);
            begin(Phase::Stopping, 0, 1);
        } else if (ended && has(CR2, kStart) && !has(ISR, kWantsReload)) {
            reg(ISR) &= ~kComplete;
            begin(Phase::Address, scaled(kLowTime), kPulsesPerByte + 1);
        } else if (ended && !has(ISR, kComplete | kWantsReload)) {
            reg(ISR) |= has(CR2, kReload) ? kWantsReload : kComplete;
        } else if (!ended && (state_.reading || !has(ISR, kEmpty))) {
            --state_.bytesLeft;
            state_.shifter = reg(TXDR);
            reg(ISR) |= state_.reading ? 0 : kEmpty;
            begin(state_.reading ? Phase::Receiving : Phase::Sending, 0, kPulsesPerByte);
        }
    }
    updateRequests();
}

uint32_t I2c::status() const {
    const bool sending =
        !state_.reading && (state_.phase == Phase::Sending || state_.phase == Phase::Stretching);
    return reg(ISR) | (state_.phase != Phase::Idle ? kBusy : 0) |
           (sending && state_.bytesLeft != 0 && has(ISR, kEmpty) ? kWantsData : 0);
}

void I2c::updateRequests() {
    const uint32_t flags = status();
    irq_.set(has(CR1, (flags & 0x7e) | (flags & kWantsReload) >> 1));
    dmaRequests_.set(firstRequest_, has(CR1, kSendByDma) && (flags & kWantsData) != 0);
    dmaRequests_.set(firstRequest_ + 1, has(CR1, kReceiveByDma) && (flags & kReceived) != 0);
}

} // namespace tonebench::stm32
