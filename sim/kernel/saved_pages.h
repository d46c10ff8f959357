#pragma once

#include "sim/kernel/page_block.h"

#include <array>
#include <memory>

namespace tonebench {

/// A copy of a PageBlock, which leaves out pages of zeros and shares those that have not changed.
class SavedPages {
public:
    /// `earlier` may be null.
    SavedPages(std::span<const uint8_t> block, const SavedPages* earlier);

    void restore(std::span<uint8_t> block) const;
    size_t size() const { return size_; }
    /// The memory that it does not share with the earlier copy.
    size_t ownBytes() const { return ownBytes_; }
    bool operator==(const SavedPages& other) const;

private:
    using Page = std::array<uint8_t, PageBlock::kPageBytes>;
    struct Entry {
        uint32_t index;
        std::shared_ptr<const Page> page;
    };

    size_t size_;
    size_t ownBytes_ = 0;
    std::vector<Entry> entries_; ///< In order of index.
};

} // namespace tonebench
