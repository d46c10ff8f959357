#include "sim/kernel/saved_pages.h"

#include <algorithm>
#include <cstring>

namespace tonebench {
namespace {

constexpr size_t kPageBytes = PageBlock::kPageBytes;
constexpr std::array<uint8_t, kPageBytes> kZeros{};

bool holds(const uint8_t* bytes, const std::array<uint8_t, kPageBytes>& page) {
    return std::memcmp(bytes, page.data(), kPageBytes) == 0;
}

} // namespace

// A block is mapped in whole pages, so its last one may be read and written in full.

SavedPages::SavedPages(std::span<const uint8_t> block, const SavedPages* earlier)
    : size_(block.size()) {
    std::span<const Entry> older;
    if (earlier != nullptr)
        older = earlier->entries_;
    for (const uint32_t index : PageBlock::pagesInUse(block)) {
        const uint8_t* bytes = block.data() + index * kPageBytes;
        while (!older.empty() && older.front().index < index)
            older = older.subspan(1);
        if (!older.empty() && older.front().index == index && holds(bytes, *older.front().page)) {
            entries_.push_back(older.front());
        } else if (!entries_.empty() && holds(bytes, *entries_.back().page)) {
            entries_.push_back({index, entries_.back().page}); // As in erased flash.
        } else if (!holds(bytes, kZeros)) {
            const auto page = std::make_shared<Page>();
            std::copy_n(bytes, kPageBytes, page->begin());
            entries_.push_back({index, page});
            ownBytes_ += kPageBytes;
        }
    }
    ownBytes_ += entries_.capacity() * sizeof(Entry);
}

void SavedPages::restore(std::span<uint8_t> block) const {
    const auto put = [&](uint32_t index, const Page& page) {
        uint8_t* bytes = block.data() + index * kPageBytes;
        if (!holds(bytes, page))
            std::copy(page.begin(), page.end(), bytes);
    };
    auto saved = entries_.begin();
    for (const uint32_t index : PageBlock::pagesInUse(block)) {
        while (saved != entries_.end() && saved->index < index)
            ++saved;
        if (saved == entries_.end() || saved->index != index)
            put(index, kZeros);
    }
    for (const Entry& entry : entries_)
        put(entry.index, *entry.page);
}

bool SavedPages::operator==(const SavedPages& other) const {
    const auto same = [](const Entry& ours, const Entry& theirs) {
        return ours.index == theirs.index &&
               (ours.page == theirs.page || *ours.page == *theirs.page);
    };
    return size_ == other.size_ && std::equal(entries_.begin(), entries_.end(),
                                              other.entries_.begin(), other.entries_.end(), same);
}

} // namespace tonebench
