#pragma once

#include "sim/kernel/bus.h"

#include <unordered_set>

namespace tonebench::cortex_a9 {

enum class Use : uint8_t { Read, Write, Execute };

/// As the fault status registers give them.
namespace abort_status {
constexpr uint8_t kAlignment = 1;
constexpr uint8_t kTranslation = 5;
constexpr uint8_t kExternal = 8;
constexpr uint8_t kDomain = 9;
constexpr uint8_t kPermission = 13;
constexpr uint8_t kOfPage = 2; ///< Added to the three that the tables cause.
} // namespace abort_status

/// What the translation tables say of 4 KB of addresses.
struct Mapping {
    enum class Kind : uint8_t { StronglyOrdered, Device, Uncached, Cached };

    uint32_t page = ~0U; ///< Its own address, over 4 KB.
    uint32_t offset = 0; ///< From there to the physical address.
    Kind kind = Kind::StronglyOrdered;
    bool isOuterCached = false;
    uint8_t rights = 0;  ///< A bit for each Use, and three more for User mode.
    uint8_t refusal = 0; ///< The status of an access that they do not allow.

    bool allows(Use use, bool isUser) const {
        return (rights >> (static_cast<unsigned>(use) + (isUser ? 3 : 0)) & 1) != 0;
    }
};

/// Walks short-descriptor tables. There is no TLB: a change of a descriptor counts at once.
class Mmu {
public:
    struct Registers {
        std::array<uint32_t, 2> tableBases{};
        uint32_t tableControl = 0;
        uint32_t domains = 0;
    };

    /// `onNewLine` is told of each cache line of the tables, as a walk first depends on it.
    Mmu(const Bus& bus, const Registers& registers, std::function<void(uint32_t)> onNewLine)
        : bus_(bus), registers_(registers), onNewLine_(std::move(onNewLine)) {}

    const Mapping& mappingOf(uint32_t address) const {
        Mapping& known = known_[(address >> 12 ^ address >> 21) % known_.size()];
        if (known.page != address >> 12)
            known = walk(address);
        return known;
    }
    bool dependsOnLine(uint32_t line) const {
        return line >= lowestLine_ && line <= highestLine_ && tableLines_.contains(line);
    }
    /// Whether a page has been moved by less than the span of the fast map.
    bool hasSmallPages() const { return hasSmallPages_; }
    /// Call it after a change of the registers, or of a line that it depends on.
    void forget();

private:
    Mapping walk(uint32_t address) const;
    uint32_t descriptorAt(uint32_t physical) const;

    const Bus& bus_;
    const Registers& registers_;
    std::function<void(uint32_t)> onNewLine_;
    mutable std::array<Mapping, 512> known_;
    mutable std::unordered_set<uint32_t> tableLines_;
    mutable uint32_t lowestLine_ = ~0U; ///< These two spare most accesses the search.
    mutable uint32_t highestLine_ = 0;
    mutable bool hasSmallPages_ = false;
};

} // namespace tonebench::cortex_a9
