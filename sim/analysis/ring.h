#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

namespace tonebench {

/// The latest items of an endless sequence, oldest first. Slots cost memory only once used.
template <typename Item>
class Ring {
public:
    /// Holds 2^capacityBits items.
    explicit Ring(unsigned capacityBits)
        : mask_((size_t{1} << capacityBits) - 1),
          items_(std::make_unique_for_overwrite<Item[]>(mask_ + 1)) {
        static_assert(std::is_trivial_v<Item>, "a constructor would touch every slot");
    }

    void push(const Item& item) { items_[pushed_++ & mask_] = item; }
    size_t size() const { return pushed_ - forgotten(); }
    bool empty() const { return pushed_ == 0; }
    /// Whether any item has been overwritten.
    bool wrapped() const { return pushed_ > mask_ + 1; }
    const Item& operator[](size_t index) const { return items_[(forgotten() + index) & mask_]; }
    const Item& back() const { return items_[(pushed_ - 1) & mask_]; }

    /// The length of the leading run of items that satisfy `isEarly`.
    template <typename Predicate>
    size_t partitionPoint(Predicate isEarly) const {
        size_t low = 0;
        for (size_t high = size(); low < high;) {
            const size_t middle = low + (high - low) / 2;
            if (isEarly((*this)[middle]))
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }

private:
    uint64_t forgotten() const { return wrapped() ? pushed_ - mask_ - 1 : 0; }

    size_t mask_;
    std::unique_ptr<Item[]> items_;
    uint64_t pushed_ = 0;
};

} // namespace tonebench
