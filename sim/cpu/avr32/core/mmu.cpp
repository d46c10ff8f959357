#include "sim/cpu/avr32/core/mmu.h"

namespace tonebench::avr32 {
namespace {

// MMUCR
constexpr uint32_t kSharedMemory = 1U << 1;
constexpr uint32_t kInvalidate = 1U << 2;
constexpr uint32_t kNotFound = 1U << 3;
constexpr unsigned kLockedCount = 8;
constexpr unsigned kPointer = 14;

// TLBEHI
constexpr uint32_t kValid = 1U << 9;

// TLBELO
constexpr unsigned kDirty = 1;
constexpr unsigned kExecutable = 4;
constexpr unsigned kWritable = 5;
constexpr unsigned kUnprivileged = 6;
constexpr unsigned kGlobal = 8;
constexpr unsigned kCacheable = 9;

uint32_t offsetMask(const Mmu::Entry& entry) {
    constexpr std::array<unsigned, 4> kPageBits = {Mmu::kSmallestPageBits, 12, 16, 20};
    return lowMask(kPageBits[bitField(entry.low, 2, 2)]);
}

} // namespace

const Mmu::Entry* Mmu::find(uint32_t address) const {
    for (const Entry& entry : tlb) {
        const bool inThisSpace = (control & kSharedMemory) != 0 || bitIsSet(entry.low, kGlobal) ||
                                 ((entry.high ^ staged.high) & kAddressSpace) == 0;
        if ((entry.high & kValid) != 0 && ((entry.high ^ address) & ~offsetMask(entry)) == 0 &&
            inThisSpace)
            return &entry;
    }
    return nullptr;
}

void Mmu::translatePage(uint32_t address, Use use, bool privileged, Translation& result) const {
    using enum Exception;
    const auto byUse = [use](Exception read, Exception write, Exception execute) {
        return use == Use::Read ? read : use == Use::Write ? write : execute;
    };
    const Entry* entry = find(address);
    if (entry == nullptr) {
        result.refusal = byUse(ReadMiss, WriteMiss, InstructionMiss);
        return;
    }

    result.physical = (entry->low & ~offsetMask(*entry)) | (address & offsetMask(*entry));
    result.cached = bitIsSet(entry->low, kCacheable);
    result.writable = bitIsSet(entry->low, kWritable) && bitIsSet(entry->low, kDirty);
    const bool allowed =
        (privileged || bitIsSet(entry->low, kUnprivileged)) &&
        (use == Use::Read || bitIsSet(entry->low, use == Use::Write ? kWritable : kExecutable));
    if (!allowed)
        result.refusal = byUse(ReadProtection, WriteProtection, InstructionProtection);
    else if (use == Use::Write && !result.writable)
        result.refusal = PageModified;
}

void Mmu::setControl(uint32_t value) {
    if ((value & kInvalidate) != 0)
        for (Entry& entry : tlb)
            entry.high &= ~kValid;
    control = value & ~kInvalidate;
}

void Mmu::noteFault(Exception exception, uint32_t address) {
    constexpr uint32_t kFlags = lowMask(kSmallestPageBits);
    staged.high = (address & ~kFlags) | (staged.high & kFlags) | kValid;
    if (!isTlbMiss(exception))
        return;
    // The manual leaves the choice of a victim open. This takes the unlocked entries in turn.
    const size_t next = &pointedEntry() - tlb.data() + 1;
    const size_t locked = bitField(control, kLockedCount, 5);
    pointAt(next < locked || next == tlb.size() ? locked : next);
}

Mmu::Entry& Mmu::pointedEntry() {
    return tlb[(control >> kPointer) % tlb.size()];
}

void Mmu::search() {
    const Entry* entry = find(staged.high);
    control = entry == nullptr ? control | kNotFound : control & ~kNotFound;
    if (entry != nullptr)
        pointAt(entry - tlb.data());
}

void Mmu::pointAt(size_t index) {
    control = (control & ~(lowMask(6) << kPointer)) | index << kPointer;
}

} // namespace tonebench::avr32
