#pragma once

#include "sim/devices/common/register_table.h"
#include "sim/kernel/bits.h"

#include <bitset>

namespace tonebench::psoc4 {

struct NothingMore {};

/// A peripheral that keeps a value for each row of its table, and `More` besides.
template <typename More = NothingMore>
class Unit : public Block {
public:
    Unit(System& system, std::string name, std::span<const Register> table)
        : Block(system, std::move(name), table) {
        std::bitset<kSlots> taken;
        for (const Register& row : table)
            if (row.offset / 4 < kSlots)
                taken.set(row.offset / 4);
        size_t spare = 0;
        for (const Register& row : table) {
            if (row.offset / 4 >= kSlots) {
                while (taken.test(spare))
                    ++spare;
                farSlots_.resize(std::max<size_t>(farSlots_.size(), row.offset / 4 + 1));
                farSlots_[row.offset / 4] = spare++;
            }
            reg(row.offset) = row.resetValue;
        }
        keep(state_);
    }

    void reset() override {
        state_.more = {};
        for (const Register& row : registers())
            reg(row.offset) = row.resetValue;
    }
    uint32_t value(uint32_t offset) const { return state_.values[slotOf(offset)]; }
    bool has(uint32_t offset, uint32_t bits) const { return (value(offset) & bits) != 0; }
    uint32_t field(uint32_t offset, unsigned position, unsigned width) const {
        return bitField(value(offset), position, width);
    }

protected:
    uint32_t& reg(uint32_t offset) { return state_.values[slotOf(offset)]; }
    More& more() { return state_.more; }
    const More& more() const { return state_.more; }

    uint32_t readRegister(uint32_t offset) override { return value(offset); }
    void writeRegister(uint32_t offset, uint32_t word) override { reg(offset) = word; }
    void writeNarrow(uint32_t offset, uint32_t part, unsigned size) override {
        const unsigned shift = 8 * (offset % 4);
        writeRegister(offset & ~3U,
                      (value(offset) & ~(lowMask(8 * size) << shift)) | part << shift);
    }

private:
    static constexpr size_t kSlots = 52;

    /// The first registers need no look-up. The others take the slots that those leave.
    size_t slotOf(uint32_t offset) const {
        return offset / 4 < kSlots ? offset / 4 : farSlots_[offset / 4];
    }

    struct State {
        std::array<uint32_t, kSlots> values{};
        More more{};
    } state_;
    std::vector<uint8_t> farSlots_;
};

/// Registers that hold what is written, for others to act on.
class Storage final : public Unit<> {
public:
    Storage(System& system, std::string name, std::span<const Register> table,
            std::function<void()> changed = {})
        : Unit(system, std::move(name), table), changed_(std::move(changed)) {}

private:
    void writeRegister(uint32_t offset, uint32_t word) override {
        if (word == value(offset))
            return;
        reg(offset) = word;
        if (changed_)
            changed_();
    }

    std::function<void()> changed_;
};

} // namespace tonebench::psoc4
