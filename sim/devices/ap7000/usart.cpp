#include "sim/devices/ap7000/usart.h"

#include "sim/devices/ap7000/timing.h"
#include "sim/devices/common/register_table.h"

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t {
    CR = 0x00,
    MR = 0x04,
    IER = 0x08,
    IDR = 0x0c,
    IMR = 0x10,
    CSR = 0x14,
    RHR = 0x18,
    THR = 0x1c,
    BRGR = 0x20,
    RTOR = 0x24,
    TTGR = 0x28,
};

// clang-format off
constexpr std::string_view kFlagFields = "RXRDY:0 TXRDY:1 RXBRK:2 ENDRX:3 ENDTX:4 OVRE:5 FRAME:6 PARE:7 TIMEOUT:8 TXEMPTY:9";

constexpr Register kRegisters[] = {
    {"CR",   CR,   kWriteOnly}, {"MR",   MR,   kReadWrite, 0, "MODE:3-0 USCLKS:5-4 CHRL:7-6 SYNC:8 PAR:11-9 NBSTOP:13-12 CHMODE:15-14 MSBF:16 MODE9:17 CLKO:18 OVER:19"},
    {"IER",  IER,  kWriteOnly}, {"IDR",  IDR,  kWriteOnly}, {"IMR",  IMR,  kReadOnly, 0, kFlagFields},
    {"CSR",  CSR,  kReadOnly, 0, kFlagFields},  {"RHR",  RHR,  kReadOnly, 0, "RXCHR:8-0"},  {"THR",  THR,  kWriteOnly},
    {"BRGR", BRGR, kReadWrite, 0, "CD:15-0 FP:18-16"}, {"RTOR", RTOR, kReadWrite}, {"TTGR", TTGR, kReadWrite},
    // Smart cards, IrDA and Manchester coding.
    {"FIDI", 0x040, kNotModelled, 0x174}, {"NER", 0x044, kNotModelled},
    {"IFR",  0x04c, kNotModelled},        {"MAN", 0x050, kNotModelled},
    // The peripheral DMA controller's channel.
    {"RPR",  0x100, kNotModelled}, {"RCR",  0x104, kNotModelled},
    {"TPR",  0x108, kNotModelled}, {"TCR",  0x10c, kNotModelled},
    {"RNPR", 0x110, kNotModelled}, {"RNCR", 0x114, kNotModelled},
    {"TNPR", 0x118, kNotModelled}, {"TNCR", 0x11c, kNotModelled},
    {"PTCR", 0x120, kNotModelled}, {"PTSR", 0x124, kNotModelled},
};

enum CommandBit : uint8_t {
    RSTRX = 2, RSTTX, RXEN, RXDIS, TXEN, TXDIS, RSTSTA, STTBRK, STPBRK, STTTO, RETTO = 15,
};
enum ModeField : uint8_t {
    USCLKS = 4, CHRL = 6, SYNC = 8, PAR = 9, NBSTOP = 12, CHMODE = 14, MODE9 = 17, OVER = 19,
    MAN = 29,
};
// clang-format on

enum ChannelMode : uint8_t { kNormal, kEcho, kLocalLoopback, kRemoteLoopback };

constexpr uint32_t kRxReady = 1U << 0;
constexpr uint32_t kTxReady = 1U << 1;
constexpr uint32_t kOverrun = 1U << 5;
constexpr uint32_t kTimeout = 1U << 8;
constexpr uint32_t kTxEmpty = 1U << 9;
/// ENDRX, ENDTX, TXBUFE and RXBUFF, as when the DMA counters are zero.
constexpr uint32_t kDmaIdle = 0x1818;

} // namespace

Usart::Usart(System& system, unsigned index, Clock& clock, InterruptLine interrupt,
             PeripheralPin txd)
    : Block(system, "USART" + std::to_string(index), kRegisters, &clock), clock_(clock),
      interrupt_(interrupt), txd_(txd), sent_(clock, name() + " sent", [this] { finishSending(); }),
      received_(clock, name() + " received", [this] { finishReceiving(state_.incoming); }),
      timeout_(clock, name() + " timeout", [this] {
          state_.flags |= kTimeout;
          updateInterrupt();
      }) {
    keep(state_);
}

void Usart::reset() {
    state_ = {};
    sent_.cancel();
    received_.cancel();
    timeout_.cancel();
    txd_.drive(true, true);
    updateInterrupt();
}

uint32_t Usart::readRegister(uint32_t offset) {
    switch (offset) {
    case MR: return state_.mr;
    case IMR: return state_.imr;
    case CSR: return status();
    case BRGR: return state_.brgr;
    case RTOR: return state_.rtor;
    case TTGR: return state_.ttgr;
    default:
        state_.flags &= ~kRxReady;
        updateInterrupt();
        return state_.rhr;
    }
}

void Usart::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case CR: command(value); break;
    case MR: writeMode(value); break;
    case IER: state_.imr |= value; break;
    case IDR: state_.imr &= ~value; break;
    case THR: accept(value & lowMask(dataBits())); break;
    case BRGR: state_.brgr = value & lowMask(19); break;
    case RTOR: state_.rtor = value & lowMask(16); break;
    default: state_.ttgr = value & lowMask(8);
    }
    updateInterrupt();
}

void Usart::command(uint32_t bits) {
    if (bitIsSet(bits, RSTRX)) {
        state_.receiverOn = false;
        state_.flags &= ~kRxReady;
        received_.cancel();
    }
    if (bitIsSet(bits, RSTTX)) {
        state_.transmitterOn = state_.holding = state_.shifting = false;
        sent_.cancel();
    }
    state_.receiverOn = (state_.receiverOn || bitIsSet(bits, RXEN)) && !bitIsSet(bits, RXDIS);
    state_.transmitterOn = (state_.transmitterOn || bitIsSet(bits, TXEN)) && !bitIsSet(bits, TXDIS);
    if (bitIsSet(bits, RSTSTA))
        state_.flags &= ~kOverrun;
    if (bitIsSet(bits, STTTO)) { // The time-out starts again with the next character.
        state_.flags &= ~kTimeout;
        timeout_.cancel();
    }
    if (bitIsSet(bits, RETTO))
        restartTimeout();
    if (bitIsSet(bits, STTBRK))
        warn(Blame::NotModelled, CR, "starts a break, which is not modelled");
}

void Usart::writeMode(uint32_t value) {
    state_.mr = value;
    if (bitField(value, 0, 4) >= 4 || bitField(value, USCLKS, 2) >= 2 || bitIsSet(value, MAN))
        warn(Blame::NotModelled, MR,
             "asks for ISO 7816, IrDA, Manchester coding or an external clock, which are not "
             "modelled: the port works as a plain UART");
}

uint32_t Usart::status() const {
    uint32_t bits = state_.flags | kDmaIdle;
    if (state_.transmitterOn && !state_.holding)
        bits |= state_.shifting ? kTxReady : kTxReady | kTxEmpty;
    return bits;
}

uint32_t Usart::channelMode() const {
    return bitField(state_.mr, CHMODE, 2);
}

unsigned Usart::dataBits() const {
    return bitIsSet(state_.mr, MODE9) ? 9 : 5 + bitField(state_.mr, CHRL, 2);
}

/// Zero while the baud rate generator is off.
Cycles Usart::cyclesFor(uint32_t halfBits) const {
    const uint32_t whole = bitField(state_.brgr, 0, 16);
    const bool synchronous = bitIsSet(state_.mr, SYNC);
    const uint64_t eighths = 8 * whole + (synchronous || whole == 0 ? 0 : state_.brgr >> 16);
    const uint32_t oversampling = synchronous ? 1 : bitIsSet(state_.mr, OVER) ? 8 : 16;
    const uint32_t prescaler = bitField(state_.mr, USCLKS, 2) == 1 ? timing::kUsartDivider : 1;
    return halfBits * eighths * oversampling * prescaler / 16;
}

Cycles Usart::frameCycles(uint32_t guardBits) const {
    const uint32_t parityBits = bitField(state_.mr, PAR + 1, 2) == 2 ? 0 : 1;
    const uint32_t stopHalves = 2 + std::min(bitField(state_.mr, NBSTOP, 2), 2U);
    return cyclesFor(2 * (1 + dataBits() + parityBits + guardBits) + stopHalves);
}

void Usart::accept(uint32_t character) {
    if (!state_.transmitterOn) {
        warn(Blame::Firmware, THR, "is written while the transmitter is off; set TXEN in CR");
    } else if (frameCycles(0) == 0) {
        warn(Blame::Firmware, THR, "is written while there is no baud rate; set CD in BRGR");
    } else if (state_.holding) {
        warn(Blame::Firmware, THR, "is written while full, which loses text; wait for TXRDY");
    } else {
        // Shown now, so that a program that exits at once loses none of its text.
        if (channelMode() == kNormal)
            print(character);
        state_.thr = character;
        state_.holding = true;
        if (!state_.shifting)
            startFrame();
    }
}

void Usart::startFrame() {
    state_.outgoing = state_.thr;
    state_.holding = false;
    state_.shifting = true;
    sent_.scheduleIn(frameCycles(state_.ttgr));
}

void Usart::finishSending() {
    state_.shifting = false;
    if (channelMode() == kLocalLoopback)
        finishReceiving(state_.outgoing);
    if (state_.holding)
        startFrame();
    updateInterrupt();
}

bool Usart::listening() const {
    return state_.receiverOn && clock_.running() && frameCycles(0) != 0 &&
           channelMode() != kLocalLoopback;
}

bool Usart::receive(uint8_t character) {
    if (!listening() || received_.pending() || (state_.flags & kRxReady) != 0)
        return false;
    state_.incoming = character & lowMask(dataBits());
    received_.scheduleIn(frameCycles(0));
    return true;
}

void Usart::finishReceiving(uint32_t character) {
    if (channelMode() == kEcho || channelMode() == kRemoteLoopback)
        print(character);
    if (!state_.receiverOn || channelMode() == kRemoteLoopback)
        return;
    state_.flags |= (state_.flags & kRxReady) != 0 ? kOverrun : kRxReady;
    state_.rhr = character;
    restartTimeout();
    updateInterrupt();
}

void Usart::restartTimeout() {
    if (state_.rtor != 0)
        timeout_.scheduleIn(cyclesFor(2 * state_.rtor));
}

void Usart::print(uint32_t character) {
    if (!txd_.assigned())
        warn(Blame::Firmware, THR,
             "sends text that a real board would not show; give " + txd_.net().name() +
                 " to peripheral " + (txd_.mux == Mux::A ? "A" : "B"));
    const char text = static_cast<char>(character);
    system().monitor().consoleWritten({&text, 1});
}

void Usart::updateInterrupt() {
    interrupt_.set((status() & state_.imr) != 0);
}

} // namespace tonebench::ap7000
