#include "sim/devices/stm32/can.h"

#include "sim/devices/stm32/can_filters.h"
#include "sim/devices/stm32/timing.h"

#include <cmath>
#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    MCR = 0x000,
    MSR = 0x004,
    TSR = 0x008,
    RF0R = 0x00c,
    RF1R = 0x010,
    IER = 0x014,
    ESR = 0x018,
    BTR = 0x01c,
    TIR = 0x180,
    TDTR = 0x184,
    TDLR = 0x188,
    TDHR = 0x18c,
    RIR = 0x1b0,
    FMR = 0x200,
    FM1R = 0x204,
    FS1R = 0x20c,
    FFA1R = 0x214,
    FA1R = 0x21c,
    FR = 0x240,
};
constexpr uint32_t kStride = 0x10;

constexpr std::string_view kFifoFields = "FMP:1-0 FULL:3 FOVR:4 RFOM:5";

std::span<const Register> table() {
    static const RegisterTable registers{
        {{"MCR", MCR, kReadWrite, 0x00010002,
          "INRQ:0 SLEEP:1 TXFP:2 RFLM:3 NART:4 AWUM:5 ABOM:6 TTCM:7 RESET:15 DBF:16"}},
        {{"MSR", MSR, kReadWrite, 0x00000c00,
          "INAK:0 SLAK:1 ERRI:2 WKUI:3 SLAKI:4 TXM:8 RXM:9 SAMP:10 RX:11"}},
        {{"TSR", TSR, kReadWrite, 0,
          "RQCP0:0 TXOK0:1 ALST0:2 TERR0:3 RQCP1:8 TXOK1:9 ALST1:10 TERR1:11 RQCP2:16 TXOK2:17 "
          "ALST2:18 TERR2:19 CODE:25-24 TME0:26 TME1:27 TME2:28"}},
        {{"RF0R", RF0R, kReadWrite, 0, kFifoFields}},
        {{"RF1R", RF1R, kReadWrite, 0, kFifoFields}},
        {{"IER", IER, kReadWrite, 0,
          "TMEIE:0 FMPIE0:1 FFIE0:2 FOVIE0:3 FMPIE1:4 FFIE1:5 FOVIE1:6 EWGIE:8 EPVIE:9 BOFIE:10 "
          "LECIE:11 ERRIE:15"}},
        {{"ESR", ESR, kReadWrite, 0, "EWGF:0 EPVF:1 BOFF:2 LEC:6-4 TEC:23-16 REC:31-24"}},
        {{"BTR", BTR, kReadWrite, 0x01230000,
          "BRP:9-0 TS1:19-16 TS2:22-20 SJW:25-24 LBKM:30 SILM:31"}},
        {{"TIR", TIR, kReadWrite, 0, "TXRQ:0 RTR:1 IDE:2 EXID:20-3 STID:31-21"}, 3, kStride},
        {{"TDTR", TDTR, kReadWrite, 0, "DLC:3-0"}, 3, kStride},
        {{"TDLR", TDLR}, 3, kStride},
        {{"TDHR", TDHR}, 3, kStride},
        {{"RIR", RIR, kReadOnly, 0, "RTR:1 IDE:2 EXID:20-3 STID:31-21"}, 2, kStride},
        {{"RDTR", 0x1b4, kReadOnly, 0, "DLC:3-0 FMI:15-8"}, 2, kStride},
        {{"RDLR", 0x1b8, kReadOnly}, 2, kStride},
        {{"RDHR", 0x1bc, kReadOnly}, 2, kStride},
        {{"FMR", FMR, kReadWrite, 0x2a1c0e01, "FINIT:0"}},
        {{"FM1R", FM1R}},
        {{"FS1R", FS1R}},
        {{"FFA1R", FFA1R}},
        {{"FA1R", FA1R}},
        {{"FR1_", FR}, CanFilters::kBanks, 8},
        {{"FR2_", FR + 4}, CanFilters::kBanks, 8},
    };
    return registers.rows();
}

// MCR and MSR
constexpr uint32_t kInitialize = bit(0);
constexpr uint32_t kSleep = bit(1);
constexpr uint32_t kInOrderOfRequest = bit(2);
constexpr uint32_t kFifoLocked = bit(3);
constexpr uint32_t kNoRetransmission = bit(4);
constexpr uint32_t kLeaveBusOff = bit(6);
constexpr uint32_t kTimeTriggered = bit(7);
constexpr uint32_t kReset = bit(15);
constexpr uint32_t kErrorInterrupt = bit(2);
constexpr uint32_t kSleepInterrupt = bit(4);
// A mailbox's byte of TSR
constexpr uint32_t kDone = bit(0);
constexpr uint32_t kSent = bit(1);
constexpr uint32_t kLost = bit(2);
constexpr uint32_t kFailed = bit(3);
constexpr uint32_t kAbort = bit(7);
// RFR
constexpr uint32_t kFull = bit(3);
constexpr uint32_t kOverrun = bit(4);
constexpr uint32_t kRelease = bit(5);
// ESR
constexpr uint32_t kWarning = bit(0);
constexpr uint32_t kPassive = bit(1);
constexpr uint32_t kBusOff = bit(2);
enum ErrorCode : uint32_t { kNoError = 0, kStuffError = 1, kAcknowledgeError = 3, kBitError = 4 };
// BTR, TIR and FMR
constexpr uint32_t kLoopBack = bit(30);
constexpr uint32_t kSilent = bit(31);
constexpr uint32_t kRequest = bit(0);
constexpr uint32_t kRemote = bit(1);
constexpr uint32_t kExtended = bit(2);
constexpr uint32_t kFiltersOpen = bit(0);

constexpr uint32_t kSendErrorWeight = 8;

} // namespace

Can::Can(Fabric& fabric, std::function<bool()> onPins)
    : Unit(fabric, "CAN", table(), Gate::Can), onPins_(std::move(onPins)),
      loop_(system().scheduler(), "CAN loop"),
      frameEnd_(system().scheduler(), "CAN frame", [this] { finishFrame(); }),
      joined_(system().scheduler(), "CAN join", [this] {
          if (std::exchange(state_.status, Status::Active) == Status::BusOff)
              state_.sendErrors = state_.receiveErrors = 0;
          state_.sendsFrom = system().now();
          update();
      }) {
    keepState(state_);
    for (unsigned line = 0; line < 4; ++line)
        irqs_.emplace_back(fabric.interrupts, kCanTxIrq + line);
    loop_.attach(inner_);
    clock().onChange([this] { update(); });
}

void Can::reset() {
    Unit::reset();
    frameEnd_.cancel();
    joined_.cancel();
    update();
}

void Can::connect(CanBus& bus) {
    bus_ = &bus;
    bus.attach(outer_);
}

bool Can::Port::inUse() const {
    const bool looped = can_.has(BTR, kLoopBack);
    const bool outside = can_.bus_ != nullptr && can_.onPins_();
    return inner_ == (looped && (can_.has(BTR, kSilent) || !outside)) && (inner_ || outside);
}

Time Can::Port::readySince() const {
    Time since = kNever;
    for (unsigned mailbox = 0; mailbox < kMailboxes; ++mailbox)
        if (can_.pending(mailbox))
            since = std::min(since, can_.state_.requestedAt[mailbox]);
    if (since == kNever || mode().bitTime == 0 || (!inner_ && can_.has(BTR, kSilent)))
        return kNever;
    return std::max(since, can_.state_.sendsFrom);
}

void Can::Port::expect(CanOutcome outcome, const CanFrame& frame, Time end) {
    can_.state_.frame = frame;
    can_.state_.outcome = outcome;
    can_.frameEnd_.scheduleAt(end);
}

uint32_t Can::readRegister(uint32_t offset) {
    switch (offset) {
    case MSR: {
        // The acknowledge of a mode lasts until the controller has joined the bus.
        const bool asleep = state_.status == Status::Asleep;
        const bool off = state_.status == Status::Initializing || state_.status == Status::Joining;
        return reg(MSR) | (off ? kInitialize : 0) | (asleep ? kSleep : 0);
    }
    case TSR: return sendStatus();
    case RF0R: return reg(RF0R) | state_.fifos[0].count;
    case RF1R: return reg(RF1R) | state_.fifos[1].count;
    case ESR:
        return reg(ESR) | errorFlags() | (state_.sendErrors & 0xff) << 16 |
               state_.receiveErrors << 24;
    default:
        if (offset >= RIR && offset < FMR)
            return state_.fifos[(offset - RIR) / kStride].messages[0][offset % kStride / 4];
        return reg(offset);
    }
}

void Can::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case MCR: writeControl(value); break;
    case MSR: reg(MSR) &= ~(value & 0x1c); break;
    case TSR: writeSendStatus(value); break;
    case RF0R: writeFifoStatus(0, value); break;
    case RF1R: writeFifoStatus(1, value); break;
    case ESR: reg(ESR) = value & 0x70; break;
    case BTR:
        if (state_.status == Status::Initializing)
            reg(BTR) = value & 0xc37f03ff;
        else
            warn(Blame::Firmware, BTR, "can change only in initialization mode; set INRQ first");
        break;
    default:
        if (offset >= TIR && offset < RIR)
            writeMailbox(offset, value);
        else
            reg(offset) = value;
    }
    update();
}

void Can::writeControl(uint32_t value) {
    if ((value & kReset) != 0)
        return reset();
    reg(MCR) = value & 0x000100ff;
    if (has(MCR, kTimeTriggered))
        warn(Blame::NotModelled, MCR, "selects time stamps, which are not modelled: they read 0");
    if (has(MCR, kInitialize | kSleep)) {
        const Status wanted = has(MCR, kInitialize) ? Status::Initializing : Status::Asleep;
        if (std::exchange(state_.status, wanted) != wanted && wanted == Status::Asleep &&
            has(IER, bit(17)))
            reg(MSR) |= kSleepInterrupt;
        joined_.cancel();
    } else if (state_.status == Status::Asleep || state_.status == Status::Initializing) {
        const bool recovering = (errorFlags() & kBusOff) != 0;
        state_.status = recovering ? Status::BusOff : Status::Joining;
        join(recovering ? kCanBusOffBits : kCanJoinBits);
    }
}

void Can::join(unsigned bits) {
    update();
    joined_.scheduleIn(bits * state_.bitTime);
}

void Can::writeSendStatus(uint32_t value) {
    for (unsigned mailbox = 0; mailbox < kMailboxes; ++mailbox) {
        const uint32_t bits = bitField(value, 8 * mailbox, 8);
        reg(TSR) &= ~(((bits & kDone) != 0 ? 0x0f : bits & 0x0f) << 8 * mailbox);
        if ((bits & kAbort) == 0 || !pending(mailbox))
            continue;
        reg(TSR) |= kAbort << 8 * mailbox;
        if (state_.contending != mailbox + 1)
            finishAttempt(mailbox, 0);
    }
}

void Can::writeFifoStatus(unsigned fifo, uint32_t value) {
    Fifo& queue = state_.fifos[fifo];
    reg(RF0R + 4 * fifo) &= ~value;
    if ((value & kRelease) != 0 && queue.count != 0) {
        std::copy(queue.messages.begin() + 1, queue.messages.end(), queue.messages.begin());
        --queue.count;
        reg(RF0R + 4 * fifo) &= ~kFull;
    }
}

void Can::writeMailbox(uint32_t offset, uint32_t value) {
    const unsigned mailbox = (offset - TIR) / kStride;
    if (pending(mailbox))
        return warn(Blame::Firmware, offset, "is in a mailbox that waits to be sent; wait for TME");
    reg(offset) = value;
    if (!pending(mailbox))
        return;
    state_.requestedAt[mailbox] = system().now();
    reg(TSR) &= ~(0xffU << 8 * mailbox);
    if (!has(BTR, kLoopBack) && !onPins_())
        warn(Blame::Firmware, offset,
             "sends a frame that cannot leave the chip; give PA11 and PA12 to function 9");
}

/// CODE names a free mailbox, or else the last in the queue.
uint32_t Can::sendStatus() const {
    uint32_t status = reg(TSR);
    std::optional<unsigned> free;
    std::optional<unsigned> last;
    unsigned waiting = 0;
    for (unsigned mailbox = 0; mailbox < kMailboxes; ++mailbox) {
        if (!pending(mailbox)) {
            status |= bit(26 + mailbox);
            free = free.value_or(mailbox);
        } else if (++waiting == 1 || goesBefore(*last, mailbox)) {
            last = mailbox;
        }
    }
    return status | (free ? *free : *last) << 24 | (waiting > 1 ? bit(29 + *last) : 0);
}

uint32_t Can::errorFlags() const {
    const uint32_t worst = std::max(state_.sendErrors, state_.receiveErrors);
    return (worst >= 96 ? kWarning : 0) | (worst > 127 ? kPassive : 0) |
           (state_.sendErrors > 255 ? kBusOff : 0);
}

bool Can::pending(unsigned mailbox) const {
    return has(TIR + mailbox * kStride, kRequest);
}

/// At a tie it is the first, which callers make the lower number.
bool Can::goesBefore(unsigned one, unsigned other) const {
    if (has(MCR, kInOrderOfRequest))
        return state_.requestedAt[one] <= state_.requestedAt[other];
    return frameIn(one).priority() <= frameIn(other).priority();
}

CanFrame Can::frameIn(unsigned mailbox) const {
    const uint32_t at = mailbox * kStride;
    CanFrame frame;
    frame.extended = has(TIR + at, kExtended);
    frame.remote = has(TIR + at, kRemote);
    frame.id = reg(TIR + at) >> (frame.extended ? 3 : 21);
    frame.lengthCode = field(TDTR + at, 0, 4);
    for (unsigned i = 0; i < frame.dataBytes(); ++i)
        frame.data[i] = field((i < 4 ? TDLR : TDHR) + at, i % 4 * 8, 8);
    return frame;
}

CanNode::Mode Can::mode() const {
    return {.bitTime = state_.status == Status::Active ? state_.bitTime : 0,
            .acknowledges = !has(BTR, kSilent | kLoopBack),
            .needsAcknowledge = !has(BTR, kLoopBack),
            .errorPassive = (errorFlags() & kPassive) != 0};
}

CanFrame Can::contend(Time time) {
    std::optional<unsigned> best;
    for (unsigned mailbox = 0; mailbox < kMailboxes; ++mailbox)
        if (pending(mailbox) && state_.requestedAt[mailbox] <= time &&
            !(best && goesBefore(*best, mailbox)))
            best = mailbox;
    state_.contending = best.value() + 1;
    return frameIn(*best);
}

void Can::finishFrame() {
    const uint32_t before = errorFlags();
    const bool looped = has(BTR, kLoopBack);
    uint32_t result = kFailed;
    switch (state_.outcome) {
    case CanOutcome::Sent:
        result = kSent;
        state_.sendErrors -= std::min(state_.sendErrors, 1U);
        noteError(kNoError, before);
        if (looped)
            receive(state_.frame);
        break;
    case CanOutcome::NotAcknowledged:
        // So a lone node gets no further than error-passive, and tries for ever.
        state_.sendErrors += (before & kPassive) != 0 ? 0 : kSendErrorWeight;
        noteError(kAcknowledgeError, before);
        break;
    case CanOutcome::Collided:
        state_.sendErrors += kSendErrorWeight;
        noteError(kBitError, before);
        break;
    case CanOutcome::LostArbitration:
    case CanOutcome::Received:
        result = kLost;
        if (looped)
            break;
        state_.receiveErrors = std::min(std::max(state_.receiveErrors, 1U) - 1, 120U + 7);
        noteError(kNoError, before);
        receive(state_.frame);
        break;
    case CanOutcome::Garbled:
        if (looped)
            break;
        state_.receiveErrors = std::min(state_.receiveErrors + 1, 255U);
        noteError(kStuffError, before);
        break;
    }
    if (const uint32_t contending = std::exchange(state_.contending, 0); contending != 0) {
        finishAttempt(contending - 1, result);
        const bool suspended = (errorFlags() & kPassive) != 0 && result != kLost;
        // The pause comes on top of the three bits between frames.
        state_.sendsFrom = system().now() + (suspended ? kCanSuspendBits + 3 : 0) * state_.bitTime;
    }
    update();
}

void Can::finishAttempt(unsigned mailbox, uint32_t result) {
    uint32_t bits = result == kSent ? kSent : field(TSR, 8 * mailbox, 8) | result;
    if (result == kSent || (bits & kAbort) != 0 || has(MCR, kNoRetransmission)) {
        bits = (bits & ~kAbort) | kDone;
        reg(TIR + mailbox * kStride) &= ~kRequest;
    }
    reg(TSR) = (reg(TSR) & ~(0xffU << 8 * mailbox)) | bits << 8 * mailbox;
}

void Can::receive(const CanFrame& frame) {
    const uint32_t identifier = (frame.extended ? frame.id << 3 | kExtended : frame.id << 21) |
                                (frame.remote ? kRemote : 0);
    const CanFilters filters{
        reg(FM1R), reg(FS1R), reg(FFA1R), reg(FA1R), {&reg(FR), 2 * CanFilters::kBanks}};
    const std::optional<CanFilters::Match> match = filters.match(identifier);
    if (!match || has(FMR, kFiltersOpen))
        return;
    Fifo& fifo = state_.fifos[match->fifo];
    uint32_t& flags = reg(RF0R + 4 * match->fifo);
    if (fifo.count == kFifoDepth) {
        flags |= kOverrun;
        if (has(MCR, kFifoLocked))
            return;
    } else if (++fifo.count == kFifoDepth) {
        flags |= kFull;
    }
    fifo.messages[fifo.count - 1] = {identifier, match->index << 8 | frame.lengthCode,
                                     loadValue(frame.data.data(), 4, ByteOrder::Little),
                                     loadValue(&frame.data[4], 4, ByteOrder::Little)};
}

void Can::noteError(uint32_t code, uint32_t flagsBefore) {
    reg(ESR) = code << 4;
    const uint32_t risen = errorFlags() & ~flagsBefore;
    if (has(IER, risen << 8 | (code != kNoError ? bit(11) : 0)))
        reg(MSR) |= kErrorInterrupt;
    if ((risen & kBusOff) == 0)
        return;
    state_.status = Status::BusOff;
    if (has(MCR, kLeaveBusOff))
        join(kCanBusOffBits);
}

void Can::update() {
    const uint32_t quanta = (field(BTR, 0, 10) + 1) * (3 + field(BTR, 16, 4) + field(BTR, 20, 3));
    state_.bitTime =
        clock().running() ? std::llround(quanta / clock().frequency().hertz() * kSecond) : 0;

    irqs_[0].set(has(IER, bit(0)) && has(TSR, kDone * 0x010101));
    for (unsigned fifo = 0; fifo < 2; ++fifo) {
        const uint32_t flags = (state_.fifos[fifo].count != 0 ? 1 : 0) | reg(RF0R + 4 * fifo) >> 2;
        irqs_[1 + fifo].set((flags & field(IER, 1 + 3 * fifo, 3)) != 0);
    }
    irqs_[3].set((has(IER, bit(15)) && has(MSR, kErrorInterrupt)) ||
                 (has(IER, bit(17)) && has(MSR, kSleepInterrupt)));
    loop_.wake();
    if (bus_ != nullptr)
        bus_->wake();
}

} // namespace tonebench::stm32
