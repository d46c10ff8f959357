#include "sim/devices/stm32/flash_interface.h"

#include "sim/devices/stm32/timing.h"

#include <fmt/core.h>

#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t { ACR = 0x00, KEYR = 0x08, SR = 0x10, CR = 0x14 };

constexpr Register kRegisters[] = {
    {"ACR", ACR, kReadWrite, 0x00000600, "LATENCY:2-0 PRFTEN:8 ICEN:9 DCEN:10 ICRST:11 DCRST:12"},
    {"PDKEYR", 0x04, kNotModelled},
    {"KEYR", KEYR, kWriteOnly},
    {"OPTKEYR", 0x0c, kNotModelled},
    {"SR", SR},
    {"CR", CR, kReadWrite, 0xc0000000},
    {"ECCR", 0x18},
    {"OPTR", 0x20, kReadOnly, 0xffeff8aa},
    {"PCROP1SR", 0x24, kReadOnly, 0xffffffff},
    {"PCROP1ER", 0x28, kReadOnly, 0x7fff0000},
    {"WRP1AR", 0x2c, kReadOnly, 0xff00ffff},
    {"WRP1BR", 0x30, kReadOnly, 0xff00ffff},
};

constexpr uint32_t kFirstKey = 0x45670123;
constexpr uint32_t kSecondKey = 0xcdef89ab;
constexpr uint32_t kPageBytes = 2048;

// SR
constexpr uint32_t kEnd = bit(0);
constexpr uint32_t kOperationError = bit(1);
constexpr uint32_t kNotErased = bit(3);
constexpr uint32_t kMisaligned = bit(5);
constexpr uint32_t kWrongSize = bit(6);
constexpr uint32_t kOutOfSequence = bit(7);
constexpr uint32_t kBusy = bit(16);
// CR
constexpr uint32_t kProgram = bit(0) | bit(18);
constexpr uint32_t kPageErase = bit(1);
constexpr uint32_t kMassErase = bit(2);
constexpr uint32_t kStart = bit(16);
constexpr uint32_t kEndInterrupt = bit(24);
constexpr uint32_t kErrorInterrupt = bit(25);
constexpr uint32_t kOptionLock = bit(30);
constexpr uint32_t kLock = bit(31);

} // namespace

FlashInterface::FlashInterface(Fabric& fabric, Memory& flash, Wiring wiring)
    : Unit(fabric, "FLASH", kRegisters, Gate::None), flash_(flash), wiring_(std::move(wiring)),
      irq_(fabric.interrupts, kFlashIrq), done_(fabric.system.scheduler(), "FLASH", [this] {
          state_.flags = (state_.flags & ~kBusy) | (has(CR, kEndInterrupt) ? kEnd : 0);
          updateInterrupt();
      }) {
    keepState(state_);
}

void FlashInterface::reset() {
    Unit::reset();
    done_.cancel();
    updateInterrupt();
    wiring_.cachesReset(true, true);
    wiring_.retimed();
}

FlashInterface::Access FlashInterface::access() const {
    return {field(ACR, 0, 3), has(ACR, bit(8)), has(ACR, bit(9)), has(ACR, bit(10))};
}

void FlashInterface::checkWaitStates(Frequency core) const {
    const uint64_t needed = (core.numerator - 1) / (kHertzPerWaitState * core.denominator);
    if (access().waitStates < needed)
        warn(Blame::Firmware, ACR,
             fmt::format("has too few wait states for {:g} MHz, so a real chip would misread its "
                         "code; set LATENCY to {} first",
                         core.hertz() / 1e6, needed));
}

void FlashInterface::program(uint32_t offset, uint32_t value, unsigned size) {
    const uint32_t expected = std::exchange(state_.highWordOffset, 0);
    if (!has(CR, kProgram) && offset == 0)
        return refuse(kOutOfSequence, "ignores a store through a null pointer, which is harmless "
                                      "if it comes from ES_CAN's CAN_TX");
    if (!has(CR, kProgram) || offset >= flash_.bytes().size())
        return refuse(kOutOfSequence, "refuses a store to flash without PG, as after a null or "
                                      "constant pointer");
    if (size != 4 || (expected == 0 ? offset % 8 != 0 : offset != expected))
        return refuse(size != 4 ? kWrongSize : kMisaligned,
                      "programs only aligned pairs of words, so the store does nothing");
    if (expected == 0) {
        state_.lowWord = value;
        state_.highWordOffset = offset + 4;
        return;
    }
    const std::span<uint8_t> cell = flash_.bytes().subspan(offset - 4, 8);
    if (std::count(cell.begin(), cell.end(), 0xff) != 8 && (value | state_.lowWord) != 0)
        return refuse(kNotErased, "cannot program flash twice; erase the page first");
    storeValue(cell.data(), 4, ByteOrder::Little, state_.lowWord);
    storeValue(&cell[4], 4, ByteOrder::Little, value);
    beginOperation(kFlashProgram);
}

uint32_t FlashInterface::readRegister(uint32_t offset) {
    return offset == SR ? state_.flags : reg(offset);
}

void FlashInterface::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case ACR:
        reg(ACR) = value & 0x7f07;
        if (has(ACR, bit(11) | bit(12)))
            wiring_.cachesReset(has(ACR, bit(11)), has(ACR, bit(12)));
        wiring_.retimed();
        break;
    case KEYR:
        if (std::exchange(state_.lastKey, value) == kFirstKey && value == kSecondKey)
            reg(CR) &= ~kLock;
        break;
    case SR: state_.flags &= ~value | kBusy; break;
    case CR: writeControl(value); break;
    default: break; // No ECC error ever stands.
    }
    updateInterrupt();
}

void FlashInterface::writeControl(uint32_t value) {
    if (has(CR, kLock))
        return;
    reg(CR) = (value & ~kStart) | kOptionLock;
    if ((value & kStart) == 0)
        return;
    std::span<uint8_t> erased = flash_.bytes();
    const uint32_t page = field(CR, 3, 8) * kPageBytes;
    if (has(CR, kPageErase) && page < erased.size())
        erased = erased.subspan(page, kPageBytes);
    else if (!has(CR, kMassErase))
        return refuse(kOutOfSequence, "was started without a page to erase");
    std::fill(erased.begin(), erased.end(), 0xff);
    beginOperation(kFlashErase);
}

void FlashInterface::refuse(uint32_t flags, std::string_view problem) {
    state_.flags |= flags | (has(CR, kErrorInterrupt) ? kOperationError : 0);
    warn(Blame::Firmware, CR, problem);
    updateInterrupt();
}

void FlashInterface::beginOperation(Time duration) {
    state_.flags |= kBusy;
    done_.scheduleAt((done_.pending() ? done_.due() : system().now()) + duration);
    wiring_.contentsChanged();
}

void FlashInterface::updateInterrupt() {
    irq_.set((state_.flags & field(CR, 24, 2)) != 0);
}

} // namespace tonebench::stm32
