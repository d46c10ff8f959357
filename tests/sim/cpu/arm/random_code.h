#pragma once

#include "sim/cpu/arm/common/encoding.h"
#include "sim/cpu/arm/cortex_m/cpu.h"

#include <random>

namespace tonebench::cortex_m {

/// Draws instructions from the core's own tables, keeping to what the architecture defines.
///
/// The code runs forward to its end. It touches memory within 32 KB of the stack pointer, and reads
/// within 4 KB of itself.
class RandomCode {
public:
    using Instructions = std::vector<uint32_t>;

    RandomCode(Model model, unsigned seed);

    Instructions stream(size_t length);
    /// Often a value at an edge of integer or floating-point arithmetic.
    uint32_t operand();
    uint32_t below(uint32_t limit) { return random_() % limit; }

private:
    struct Draw {
        const arm::Encoding* row;
        uint32_t word;

        const arm::Encoding::Field* field(char letter) const;
        uint32_t get(char letter) const { return field(letter)->extract(word); }
        void set(char letter, uint32_t value);
        bool is(std::initializer_list<std::string_view> names) const;
    };

    Draw draw();
    void chooseRegisters(Draw& draw);
    void keepDefined(Draw& draw);
    /// One instruction, last, after any that it needs, such as to point its registers at memory.
    Instructions prepared(const Draw& draw);
    Instructions ifThen();
    Instructions group();

    Model model_;
    std::mt19937 random_;
    std::vector<const arm::Encoding*> rows_;
    /// Those of the current stream, which is sometimes about a few neighbouring rows alone.
    std::span<const arm::Encoding* const> choice_;
};

} // namespace tonebench::cortex_m
