#pragma once

#include "sim/kernel/bits.h"
#include "sim/kernel/peripheral.h"

#include <deque>

namespace tonebench::cortex_m {

/// A register table with numbered rows, which owns their names.
class RegisterList {
public:
    struct Series {
        std::string_view name;
        uint32_t offset;
        unsigned count;
        Register::Access access = Register::Access::ReadWrite;
    };

    RegisterList(std::initializer_list<Register> singles, std::initializer_list<Series> series)
        : rows_(singles) {
        for (const Series& each : series)
            for (unsigned index = 0; index < each.count; ++index)
                rows_.push_back(
                    {names_.emplace_back(std::string(each.name) + std::to_string(index)),
                     each.offset + 4 * index, each.access});
    }
    std::span<const Register> rows() const { return rows_; }

private:
    std::deque<std::string> names_;
    std::vector<Register> rows_;
};

/// A block on the core's private bus, which has byte strobes.
class SystemBlock : public Peripheral {
protected:
    using Peripheral::Peripheral;

    /// Whether writing zeros changes nothing, so that the other lanes need not be read.
    virtual bool actsOnOnes(uint32_t /*offset*/) const { return false; }

private:
    void writeNarrow(uint32_t offset, uint32_t value, unsigned size) override {
        const uint32_t word = offset & ~3U;
        const uint32_t shift = 8 * (offset - word);
        const uint32_t kept = actsOnOnes(word) ? 0 : readRegister(word);
        writeRegister(word, (kept & ~(lowMask(8 * size) << shift)) | value << shift);
    }
};

} // namespace tonebench::cortex_m
