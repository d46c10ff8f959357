#include "sim/runner/soft_cores.h"

#include "sim/kernel/bits.h"

#include <elf.h>

namespace tonebench {
namespace {

/// Start-up code soon loads an address, by a pair of instructions that one in 2^26 random pairs is.
constexpr size_t kBytesToSee = 256;

/// `orhi rB, zero, high`, then `addi` or `ori rB, rB, low`.
bool loadsAddressOnNios2(uint32_t first, uint32_t second) {
    const uint32_t target = bitField(first, 22, 5);
    return target != 0 && (first & 0xf800003f) == 0x34 && (second & 0x2f) == 0x04 &&
           second >> 22 == (target << 5 | target);
}

/// `lui` or `auipc rd, high`, then `addi rd, rd, low`.
bool loadsAddressOnRiscV(uint32_t first, uint32_t second) {
    const uint32_t target = bitField(first, 7, 5);
    return target != 0 && (first & 0x5f) == 0x17 &&
           bitField(second, 0, 20) == (target << 15 | target << 7 | 0x13);
}

std::optional<uint16_t> softCoreAt(const Segment& segment, size_t offset) {
    const size_t end = std::min(segment.bytes.size(), offset + kBytesToSee);
    for (size_t at = offset; at + 8 <= end; at += 4) {
        const uint32_t first = loadValue(&segment.bytes[at], 4, ByteOrder::Little);
        const uint32_t second = loadValue(&segment.bytes[at + 4], 4, ByteOrder::Little);
        if (loadsAddressOnNios2(first, second))
            return EM_ALTERA_NIOS2;
        if (loadsAddressOnRiscV(first, second))
            return EM_RISCV;
    }
    return std::nullopt;
}

} // namespace

std::optional<uint16_t> softCoreOf(const Image& image) {
    for (const Segment& segment : image.segments)
        if (image.entry && *image.entry >= segment.address)
            if (const auto machine = softCoreAt(segment, *image.entry - segment.address))
                return machine;
    return image.segments.empty() ? std::nullopt : softCoreAt(image.segments.front(), 0);
}

} // namespace tonebench
