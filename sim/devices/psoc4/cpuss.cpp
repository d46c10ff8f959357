#include "sim/devices/psoc4/cpuss.h"

#include <fmt/core.h>

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t {
    CONFIG = 0x00,
    SYSREQ = 0x04,
    SYSARG = 0x08,
    INT_SEL = 0x20,
    INT_MODE = 0x24,
    FLASH_CTL = 0x30,
};

constexpr Register kRegisters[] = {
    {"CONFIG", CONFIG, kReadWrite, 0, "VECT_IN_RAM:0"},
    {"SYSREQ", SYSREQ, kReadWrite, 0, "SYSCALL_COMMAND:15-0 SYSCALL_REQ:31"},
    {"SYSARG", SYSARG},
    {"PROTECTION", 0x0c, kNotModelled, 1},
    {"PRIV_ROM", 0x10, kNotModelled},
    {"PRIV_RAM", 0x14, kNotModelled},
    {"PRIV_FLASH", 0x18, kNotModelled},
    {"WOUNDING", 0x1c, kNotModelled},
    {"INT_SEL", INT_SEL},
    {"INT_MODE", INT_MODE},
    {"NMI_MODE", 0x28},
    // As start-up at 24 MHz needs it.
    {"FLASH_CTL", FLASH_CTL, kReadWrite, 0x11, "FLASH_WS:1-0 PREF_EN:4"},
    {"ROM_CTL", 0x34},
};

enum Command : uint32_t {
    kSiliconId = 0x00,
    kLoadLatch = 0x04,
    kWriteRow = 0x05,
    kProgramRow = 0x06,
    kClockForFlash = 0x15,
    kBackUpClocks = 0x16,
    kRestoreClocks = 0x17,
    kWriteSupervisoryRow = 0x18,
};

constexpr uint32_t kSuccess = 0xa0000000;
constexpr uint32_t kBadAddress = 0xf0000004;
constexpr uint32_t kBadCommand = 0xf000000b;
constexpr uint32_t kBadKey = 0xf000000c;
/// The first four rows of supervisory flash are the factory's, and the next four the user's.
constexpr uint32_t kUserRows = 4;

uint32_t keyFor(uint32_t command) {
    return (0xd3 + command) << 8 | 0xb6;
}

} // namespace

Cpuss::Cpuss(Fabric& fabric, Clocks& clocks)
    : Unit(fabric.system(), "CPUSS", kRegisters), fabric_(fabric), clocks_(clocks) {}

void Cpuss::reset() {
    Unit::reset();
    applySettings();
}

bool Cpuss::pulses(unsigned irq) const {
    return bitIsSet(value(INT_MODE), irq);
}

void Cpuss::writeRegister(uint32_t offset, uint32_t word) {
    reg(offset) = offset == FLASH_CTL ? word & 0x13 : word;
    if (offset == SYSREQ && bitIsSet(word, 31)) {
        reg(SYSREQ) = word & 0xffff;
        reg(SYSARG) = call(word & 0xffff);
    }
    for (unsigned irq = 0; offset == INT_SEL && irq < kIrqCount; ++irq)
        if (bitIsSet(word, irq) && !fabric_.isRouted(irq))
            warn(Blame::NotModelled, offset,
                 fmt::format("takes IRQ {} from the digital blocks, whose routing is not "
                             "modelled; name its signal under 'interrupts' in a design file",
                             irq));
    applySettings();
}

void Cpuss::applySettings() {
    fabric_.core().setVectorTable(has(CONFIG, 1) ? kSramBase : 0);
    fabric_.core().setFlashAccess(field(FLASH_CTL, 0, 2), has(FLASH_CTL, 0x10));
    clocks_.setFlashWaitStates(field(FLASH_CTL, 0, 2));
}

std::span<uint8_t> Cpuss::sram(uint32_t address, uint32_t size) const {
    return address - kSramBase < model_.sramBytes ? system().bus().memoryAt(address, size)
                                                  : std::span<uint8_t>{};
}

std::optional<uint32_t> Cpuss::wordAt(uint32_t address) const {
    const std::span<const uint8_t> bytes = sram(address, 4);
    if (bytes.empty())
        return std::nullopt;
    return loadValue(bytes.data(), 4, ByteOrder::Little);
}

uint32_t Cpuss::call(uint32_t command) {
    const uint32_t argument = value(SYSARG);
    const bool isInline = command == kSiliconId || command == kClockForFlash;
    const uint32_t first = isInline ? argument : wordAt(argument).value_or(0);
    const uint32_t second = wordAt(argument + 4).value_or(0);
    if ((first & 0xffff) != (keyFor(command) & 0xffff)) {
        warn(Blame::Firmware, SYSREQ,
             fmt::format("asks for ROM call {:#04x} without its key, {:#06x}, so it fails", command,
                         keyFor(command) & 0xffff));
        return kBadKey;
    }
    switch (command) {
    case kSiliconId:
        reg(SYSREQ) = 0x1000 | (model_.siliconId & 0xff);
        return kSuccess | (model_.siliconId & 0xff00) << 8 | model_.siliconId >> 16;
    case kLoadLatch: return loadLatch(argument);
    case kWriteRow:
    case kProgramRow: return writeRow((first >> 16) * model_.rowBytes);
    case kWriteSupervisoryRow:
        return second < kUserRows
                   ? writeRow(kSupervisoryFlashBase + (kUserRows + second) * model_.rowBytes)
                   : kBadAddress;
    case kClockForFlash: return kSuccess;
    case kBackUpClocks:
    case kRestoreClocks: return moveClockSettings(second, command == kRestoreClocks);
    default:
        warn(Blame::NotModelled, SYSREQ,
             fmt::format("asks for ROM call {:#04x}, which is not modelled, so it fails", command));
        return kBadCommand;
    }
}

uint32_t Cpuss::loadLatch(uint32_t address) {
    const uint32_t start = bitField(wordAt(address).value_or(0), 16, 8);
    const uint32_t size = (wordAt(address + 4).value_or(0) & 0xff) + 1;
    const std::span<const uint8_t> bytes = sram(address + 8, size);
    if (bytes.empty() || start + size > model_.rowBytes)
        return kBadAddress;
    std::copy(bytes.begin(), bytes.end(), more().latch.begin() + start);
    return kSuccess;
}

uint32_t Cpuss::writeRow(uint32_t address) {
    const std::span<uint8_t> row = system().bus().memoryAt(address, model_.rowBytes);
    if (row.empty())
        return kBadAddress;
    std::copy_n(more().latch.begin(), row.size(), row.begin());
    more().latch = {};
    fabric_.core().flashChanged();
    return kSuccess;
}

/// Start-up code sets the main oscillator by "restoring" settings that it has made up.
uint32_t Cpuss::moveClockSettings(uint32_t address, bool restore) {
    const std::span<uint8_t> block = sram(address, 16);
    if (block.empty())
        return kBadAddress;
    const std::pair<Peripheral*, uint32_t> settings[] = {
        {&clocks_.select(), kOscillatorConfigOffset},
        {&clocks_.select(), kClockSelectOffset},
        {&clocks_.trims(), kFrequencyTrimOffset},
        {this, FLASH_CTL}};
    // No step on the way may be too fast for flash.
    clocks_.setFlashWaitStates(3);
    uint8_t* word = block.data();
    for (const auto& [peripheral, offset] : settings) {
        if (restore)
            peripheral->write(offset, loadValue(word, 4, ByteOrder::Little));
        else
            storeValue(word, 4, ByteOrder::Little, peripheral->read(offset));
        word += 4;
    }
    return kSuccess;
}

} // namespace tonebench::psoc4
