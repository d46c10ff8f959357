#include "sim/kernel/peripheral.h"

#include "sim/kernel/bits.h"

#include <fmt/core.h>

#include <utility>

namespace tonebench {
namespace {

uint32_t laneOf(uint32_t word, uint32_t offset, unsigned size, ByteOrder order) {
    const unsigned lane = order == ByteOrder::Big ? 4 - size - offset % 4 : offset % 4;
    return bitField(word, 8 * lane, 8 * size);
}

} // namespace

Peripheral::Peripheral(System& system, std::string name, std::span<const Register> registers,
                       const Clock* busClock)
    : system_(system), name_(std::move(name)), registers_(registers), busClock_(busClock) {
    for (const Register& entry : registers) {
        rows_.resize(std::max<size_t>(rows_.size(), entry.offset / 4 + 1));
        rows_[entry.offset / 4] = &entry;
    }
}

uint32_t Peripheral::refuseRead(uint32_t offset, unsigned size) {
    const Register* entry = reach(offset);
    if (entry == nullptr || entry->access == Register::Access::WriteOnly)
        return 0;
    return laneOf(entry->resetValue, offset, size, system_.bus().byteOrder());
}

uint32_t Peripheral::readNarrow(uint32_t offset, unsigned size) {
    return laneOf(readRegister(offset & ~3U), offset, size, system_.bus().byteOrder());
}

void Peripheral::refuseWrite(uint32_t offset) {
    const Register* entry = reach(offset);
    if (entry != nullptr && entry->access == Register::Access::ReadOnly)
        warn(Blame::Firmware, offset, "is read-only, so the write does nothing");
}

void Peripheral::writeNarrow(uint32_t offset, uint32_t value, unsigned size) {
    warn(Blame::Firmware, offset, "takes whole words only, so a narrower write changes all of it");
    writeRegister(offset & ~3U, value * (size == 1 ? 0x01010101U : 0x00010001U));
}

const Register* Peripheral::reach(uint32_t offset) {
    if (!clocked()) {
        if (!std::exchange(warnedOfClock_, true))
            warn(Blame::Firmware, offset, "is used while its clock is off; enable the clock first");
        return nullptr;
    }
    const Register* entry = row(offset);
    if (entry == nullptr || entry->access == Register::Access::NotModelled)
        warnNotModelled(offset);
    return entry;
}

void Peripheral::warnNotModelled(uint32_t offset) {
    warn(Blame::NotModelled, offset, "is not modelled: it keeps its reset value");
}

void Peripheral::warn(Blame blame, uint32_t offset, std::string_view problem) const {
    uint32_t address = offset;
    for (const Region& region : system_.bus().regions())
        if (region.peripheral == this)
            address = region.base + offset;
    const Register* entry = row(offset);
    const std::string place =
        entry != nullptr ? fmt::format(".{}", entry->name) : fmt::format("+{:#x}", offset);
    system_.diagnostics().warn(blame,
                               fmt::format("{}{} ({:#010x}) {}", name_, place, address, problem));
}

} // namespace tonebench
