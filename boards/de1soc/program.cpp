#include "boards/de1soc/program.h"

#include "sim/kernel/error.h"

#include <span>

namespace tonebench::de1soc {

namespace {

/// A Cortex-M's flash is at 0 or from here on.
constexpr uint32_t kOtherFlash = 0x0800'0000;

std::span<const uint8_t> bytesFrom(const Image& image, uint32_t address) {
    for (const Segment& segment : image.segments)
        if (address - segment.address < segment.bytes.size())
            return std::span(segment.bytes).subspan(address - segment.address);
    return {};
}

/// Most ARM instructions have the condition "always" in their top four bits. Of the first few
/// words, up to half may be a vector table's addresses or other literals.
bool isArmCode(std::span<const uint8_t> bytes) {
    constexpr size_t kWordsToSee = 32;
    constexpr unsigned kAlways = 0xe;
    size_t words = 0;
    size_t always = 0;
    for (size_t at = 0; at + 4 <= bytes.size() && words < kWordsToSee; at += 4) {
        const uint32_t word = loadValue(&bytes[at], 4, ByteOrder::Little);
        if (word == 0)
            continue;
        if (words++ == 0 && word >> 28 < kAlways)
            return false;
        always += word >> 28 == kAlways ? 1 : 0;
    }
    return always != 0 && 3 * always >= words;
}

/// Newlib's start-up begins by asking the debugger for its memory: with `svc 0xab` in the Thumb
/// code of a Cortex-A, and with `bkpt` on a Cortex-M.
bool callsDebuggerFromThumb(std::span<const uint8_t> bytes) {
    constexpr size_t kBytesToSee = 32;
    constexpr uint32_t kCall = 0xdfab;
    for (size_t at = 0; at + 2 <= std::min(bytes.size(), kBytesToSee); at += 2)
        if (loadValue(&bytes[at], 2, ByteOrder::Little) == kCall)
            return true;
    return false;
}

} // namespace

bool holdsArmCode(const Image& image) {
    if (image.segments.empty())
        return false;
    const auto isArmAt = [&image](uint32_t address, size_t size = SIZE_MAX) {
        const std::span<const uint8_t> bytes = bytesFrom(image, address);
        return address % 4 == 0 && isArmCode(bytes.first(std::min(size, bytes.size())));
    };
    const uint32_t start = image.segments.front().address;
    if (isArmAt(start) || (image.entry && isArmAt(*image.entry)))
        return true;
    if (image.entry && *image.entry % 2 == 1 &&
        callsDebuggerFromThumb(bytesFrom(image, *image.entry - 1)))
        return true;
    // Newlib's own start-up is Thumb code, whatever the program is.
    const Symbol* main = image.findSymbol("main");
    return main != nullptr && start != 0 && start < kOtherFlash &&
           isArmAt(main->address, main->size);
}

uint32_t entryOf(const Image& image) {
    const uint32_t entry = image.entry.value_or(0);
    if (!bytesFrom(image, entry & ~1U).empty())
        return entry;
    // A file of records says 0 when it has no entry point.
    if (entry == 0 && !image.segments.empty())
        return image.segments.front().address;
    throw InputError("{} has no code at its entry point {:#010x}; name its entry with the "
                     "linker's -e",
                     image.path, entry);
}

} // namespace tonebench::de1soc
