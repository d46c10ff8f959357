#include "sim/cpu/arm/cortex_a9/mmu.h"

#include "sim/cpu/arm/cortex_a9/cache.h"
#include "sim/kernel/bits.h"

namespace tonebench::cortex_a9 {
namespace {

using Kind = Mapping::Kind;

/// The fields that sections and pages have in different places.
struct Block {
    unsigned sizeBits;
    unsigned typeExtensionAt;
    unsigned permissionsAt;
    unsigned readOnlyAt;
    unsigned neverExecuteAt;
};
constexpr Block kSection{20, 12, 10, 15, 4};
constexpr Block kSupersection{24, 12, 10, 15, 4};
constexpr Block kLargePage{16, 12, 4, 9, 15};
constexpr Block kSmallPage{12, 6, 4, 9, 0};

constexpr uint32_t kClient = 1;
constexpr uint32_t kManager = 3;
constexpr uint8_t kAllRights = 077;

uint8_t rightsOf(const Block& block, uint32_t descriptor) {
    // In octal, User mode's and then the others': 1 to read, 2 to write and 4 to execute.
    constexpr std::array<uint8_t, 8> kRights = {0, 007, 057, 077, 0, 005, 055, 055};
    const uint8_t rights = kRights[bitField(descriptor, block.readOnlyAt, 1) << 2 |
                                   bitField(descriptor, block.permissionsAt, 2)];
    return bitIsSet(descriptor, block.neverExecuteAt) ? rights & 033 : rights;
}

/// The Cortex-A9 does not cache what is marked "write-through" in its first level.
void setKind(Mapping& mapping, const Block& block, uint32_t descriptor) {
    const uint32_t extension = bitField(descriptor, block.typeExtensionAt, 3);
    const uint32_t policy = bitField(descriptor, 2, 2);
    if (extension >= 4) {
        mapping.kind = policy % 2 == 1 ? Kind::Cached : Kind::Uncached;
        mapping.isOuterCached = extension != 4;
    } else if (extension >= 2 || (extension == 0 && policy == 1)) {
        mapping.kind = Kind::Device;
    } else if (extension == 1 || policy != 0) {
        mapping.kind = policy == 3 ? Kind::Cached : Kind::Uncached;
        mapping.isOuterCached = policy >= 2;
    }
}

} // namespace

void Mmu::forget() {
    known_.fill({});
    tableLines_.clear();
    lowestLine_ = ~0U;
    highestLine_ = 0;
    hasSmallPages_ = false;
}

uint32_t Mmu::descriptorAt(uint32_t physical) const {
    const std::span<const uint8_t> bytes = bus_.memoryAt(physical, 4);
    if (bytes.empty())
        return 0;
    lowestLine_ = std::min(lowestLine_, lineOf(physical));
    highestLine_ = std::max(highestLine_, lineOf(physical));
    if (tableLines_.insert(lineOf(physical)).second)
        onNewLine_(lineOf(physical));
    return loadValue(bytes.data(), 4, ByteOrder::Little);
}

Mapping Mmu::walk(uint32_t address) const {
    using namespace abort_status;
    const unsigned split = registers_.tableControl & 7;
    const uint32_t table = (address & ~lowMask(32 - split)) != 0
                               ? registers_.tableBases[1] & ~lowMask(14)
                               : registers_.tableBases[0] & ~lowMask(14 - split);
    Mapping mapping{.page = address >> 12, .refusal = kTranslation};

    uint32_t descriptor = descriptorAt(table + 4 * (address >> 20));
    if (descriptor % 4 == 0 || descriptor % 4 == 3)
        return mapping;
    const bool isPage = descriptor % 4 == 1;
    const bool isSupersection = !isPage && bitIsSet(descriptor, 18);
    const uint32_t domain = isSupersection ? 0 : bitField(descriptor, 5, 4);
    Block block = isSupersection ? kSupersection : kSection;
    if (isPage) {
        mapping.refusal += kOfPage;
        descriptor = descriptorAt((descriptor & ~lowMask(10)) + 4 * bitField(address, 12, 8));
        if (descriptor % 4 == 0)
            return mapping;
        block = descriptor % 4 == 1 ? kLargePage : kSmallPage;
        hasSmallPages_ |= descriptor % 4 != 1;
    }

    const uint32_t baseMask = ~lowMask(block.sizeBits);
    mapping.offset = (descriptor & baseMask) - (address & baseMask);
    setKind(mapping, block, descriptor);
    const uint32_t role = bitField(registers_.domains, 2 * domain, 2);
    if (role == kClient || role == kManager)
        mapping.rights = role == kManager ? kAllRights : rightsOf(block, descriptor);
    mapping.refusal = (role == kClient ? kPermission : kDomain) + (isPage ? kOfPage : 0);
    return mapping;
}

} // namespace tonebench::cortex_a9
