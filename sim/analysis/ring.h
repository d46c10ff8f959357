#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

namespace tonebench {

/// The latest items of an endless sequence, oldest first. Slots cost memory only once used.
///
/// A copy is only a mark: it shares the slots, and assigning it back undoes the pushes since.
template <typename Item>
class Ring {
public:
    /// Holds 2^capacityBits items.
    explicit Ring(unsigned capacityBits)
        : mask_((size_t{1} << capacityBits) - 1), items_(new Item[mask_ + 1]) {
        static_assert(std::is_trivial_v<Item>, "a constructor would touch every slot");
    }
    Ring(const Ring& other)
        : mask_(other.mask_), items_(other.items_), pushed_(other.pushed_), floor_(other.floor_),
          markedBack_(other.empty() ? Item{} : other.back()) {}
    Ring& operator=(const Ring& mark) {
        if (this != &mark && items_ == mark.items_) {
            goBack(mark.pushed_);
            // Its slot may have been used again, and a ring that had items never comes back empty.
            if (!empty())
                items_[(pushed_ - 1) & mask_] = mark.markedBack_;
        } else if (this != &mark) {
            *this = Ring(mark);
        }
        return *this;
    }
    Ring(Ring&&) noexcept = default;
    Ring& operator=(Ring&&) noexcept = default;
    ~Ring() = default;

    /// A ring with the same items in slots of its own.
    Ring clone() const {
        Ring twin(*this);
        twin.items_.reset(new Item[mask_ + 1]);
        std::copy_n(items_.get(), std::min<uint64_t>(pushed_, mask_ + 1), twin.items_.get());
        return twin;
    }

    void push(const Item& item) { items_[pushed_++ & mask_] = item; }
    /// Keeps the oldest `count` items, which is at least one.
    void keepOldest(size_t count) { goBack(forgotten() + count); }
    size_t size() const { return pushed_ - forgotten(); }
    bool empty() const { return pushed_ == 0; }
    /// Whether any item has been overwritten.
    bool wrapped() const { return forgotten() != 0; }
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
    uint64_t forgotten() const {
        return std::max(floor_, pushed_ > mask_ ? pushed_ - mask_ - 1 : 0);
    }
    void goBack(uint64_t pushed) {
        floor_ = std::min(forgotten(), pushed == 0 ? 0 : pushed - 1);
        pushed_ = pushed;
    }

    size_t mask_;
    std::shared_ptr<Item[]> items_;
    uint64_t pushed_ = 0;
    uint64_t floor_ = 0; ///< Items below it were overwritten by pushes that have been undone.
    Item markedBack_{};
};

} // namespace tonebench
