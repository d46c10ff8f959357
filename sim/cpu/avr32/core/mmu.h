#pragma once

#include "sim/cpu/avr32/core/exception.h"
#include "sim/kernel/bits.h"

#include <array>
#include <optional>

namespace tonebench::avr32 {

enum class Use : uint8_t { Read, Write, Execute };

struct Translation {
    uint32_t physical = 0;
    bool cached = false;
    bool writable = true;
    std::optional<Exception> refusal = std::nullopt;
};

/// The segments, and pages through one TLB that firmware refills itself.
struct Mmu {
    static constexpr uint32_t kPaging = 1U << 0; // MMUCR
    static constexpr uint32_t kSegments = 1U << 4;
    static constexpr uint32_t kAddressSpace = 0xff; // TLBEHI
    static constexpr unsigned kSmallestPageBits = 10;

    struct Entry {
        uint32_t high = 0;
        uint32_t low = 0;
    };

    uint32_t control = kSegments;
    Entry staged; ///< TLBEHI and TLBELO.
    std::array<Entry, 32> tlb{};

    bool paging() const { return (control & kPaging) != 0; }

    static constexpr Translation bySegment(uint32_t address) {
        return {address >= kP1 && address < kP4 ? address & 0x1fffffff : address,
                mayBePaged(address) || address < kP2};
    }
    /// A refused address still gets its segment's translation, which serves for looking at memory.
    Translation translate(uint32_t address, Use use, bool privileged = true) const {
        Translation result = bySegment(address);
        const bool segmented = !paging() || (control & kSegments) != 0;
        if (segmented && address >= kP1 && !privileged)
            result.refusal = addressError(use);
        else if (paging() && (mayBePaged(address) || !segmented))
            translatePage(address, use, privileged, result);
        return result;
    }

    static Exception addressError(Use use) {
        return use == Use::Read    ? Exception::ReadAddress
               : use == Use::Write ? Exception::WriteAddress
                                   : Exception::InstructionAddress;
    }

    void setControl(uint32_t value);
    /// Prepares for the handler of an exception at this address.
    void noteFault(Exception exception, uint32_t address);
    /// The entry that `tlbr` and `tlbw` use.
    Entry& pointedEntry();
    void search();

private:
    static constexpr uint32_t kP1 = 0x80000000;
    static constexpr uint32_t kP2 = 0xa0000000;
    static constexpr uint32_t kP3 = 0xc0000000;
    static constexpr uint32_t kP4 = 0xe0000000;

    static constexpr bool mayBePaged(uint32_t address) {
        return address < kP1 || (address >= kP3 && address < kP4);
    }
    const Entry* find(uint32_t address) const;
    void translatePage(uint32_t address, Use use, bool privileged, Translation& result) const;
    void pointAt(size_t index);
};

} // namespace tonebench::avr32
