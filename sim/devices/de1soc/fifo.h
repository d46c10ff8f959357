#pragma once

#include <array>
#include <cstdint>

namespace tonebench::de1soc {

/// A queue as plain data.
template <typename Item, uint32_t Capacity>
class Fifo {
public:
    static constexpr uint32_t kCapacity = Capacity;

    uint32_t size() const { return size_; }
    uint32_t space() const { return Capacity - size_; }
    bool empty() const { return size_ == 0; }
    bool full() const { return size_ == Capacity; }
    Item at(uint32_t index) const { return items_[(first_ + index) % Capacity]; }
    Item front() const { return at(0); }

    /// False, with nothing changed, if it is full.
    bool push(Item item) {
        if (full())
            return false;
        items_[(first_ + size_++) % Capacity] = item;
        return true;
    }
    /// It must not be empty.
    Item pop() {
        const Item item = front();
        first_ = (first_ + 1) % Capacity;
        --size_;
        return item;
    }
    void clear() { size_ = 0; }

private:
    std::array<Item, Capacity> items_{};
    uint32_t first_ = 0;
    uint32_t size_ = 0;
};

} // namespace tonebench::de1soc
