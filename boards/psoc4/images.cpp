#include "boards/psoc4/images.h"

#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::psoc4 {

namespace {

constexpr uint32_t kProgrammerRecords = 0x90000000;
constexpr uint32_t kSiliconIdAddress = 0x90500002;
/// The lowest byte of a silicon ID.
constexpr uint32_t kSmallFamily = 0x9e;
constexpr uint32_t kLargeFamilies[] = {0xa3, 0xaa};

std::optional<uint32_t> wordAt(const Image& image, uint32_t address, ByteOrder order) {
    for (const Segment& segment : image.segments)
        if (address >= segment.address && uint64_t{address} + 4 <= segment.end())
            return loadValue(&segment.bytes[address - segment.address], 4, order);
    return std::nullopt;
}

uint32_t stackTop(const Image& image) {
    return wordAt(image, 0, ByteOrder::Little).value_or(0);
}

} // namespace

bool hasOurVectors(const Image& image) {
    const uint32_t entry = wordAt(image, 4, ByteOrder::Little).value_or(0);
    return stackTop(image) - 1 - kSramBase < kCy8c4248.sramBytes && entry % 2 == 1 &&
           entry < kCy8c4248.flashBytes;
}

const Model& modelFor(const Image& image) {
    std::optional<uint32_t> id = wordAt(image, kSiliconIdAddress, ByteOrder::Big);
    if (!id)
        id = fitterValue(image, "CYDEV_CHIP_JTAG_ID");
    if (!id) {
        const std::vector<Segment> program = programOf(image);
        const auto isHigh = [](const Segment& segment) {
            return segment.address < kCy8c4248.flashBytes && segment.end() > kCy8c4247.flashBytes;
        };
        return stackTop(image) > kSramBase + kCy8c4247.sramBytes ||
                       std::any_of(program.begin(), program.end(), isHigh)
                   ? kCy8c4248
                   : kCy8c4247;
    }
    const uint32_t family = *id & 0xff;
    if (family == kSmallFamily)
        return kCy8c4247;
    if (family == kLargeFamilies[0] || family == kLargeFamilies[1])
        return kCy8c4248;
    throw InputError("{} is built for another PSoC (silicon ID {:#010x}), whose registers lie "
                     "elsewhere; select a CY8C4247 or CY8C4248 BLE as the project's device",
                     image.path, *id);
}

std::vector<Segment> programOf(const Image& image) {
    std::vector<Segment> segments = image.segmentsAt(0);
    std::erase_if(segments,
                  [](const Segment& segment) { return segment.address >= kProgrammerRecords; });
    return segments;
}

std::optional<uint32_t> fitterValue(const Image& image, const std::string& name) {
    const Symbol* symbol = image.findSymbol(name);
    return symbol != nullptr ? std::optional(symbol->address) : std::nullopt;
}

} // namespace tonebench::psoc4
