#pragma once

#include "sim/cpu/arm/common/encoding.h"

#include <random>
#include <vector>

namespace tonebench::arm {

/// A core, and the instruction set to draw from.
struct Dialect {
    enum class Core : uint8_t { M0, M4F, A9 };

    Core core;
    std::span<const EncodingTable> tables;
    bool thumb = true;
    bool allowsUnaligned = false;
};

/// Draws instructions from the core's own tables, keeping to what the architecture defines.
///
/// The code runs forward to its end. It touches memory within 32 KB of the stack pointer, and reads
/// within 4 KB of itself.
class RandomCode {
public:
    using Instructions = std::vector<uint32_t>;

    RandomCode(const Dialect& dialect, unsigned seed);

    Instructions stream(size_t length);
    /// Often a value at an edge of integer or floating-point arithmetic.
    uint32_t operand();
    /// The same, for the high word of a double.
    uint32_t highWord();
    uint32_t below(uint32_t limit) { return random_() % limit; }

private:
    struct Draw {
        const Encoding* row;
        uint32_t word;

        const Encoding::Field* field(char letter) const;
        uint32_t get(char letter) const { return field(letter)->extract(word); }
        void set(char letter, uint32_t value);
        bool is(std::initializer_list<std::string_view> names) const;
        /// One that the architecture lets be unaligned.
        bool isPlainTransfer() const;
    };

    bool is(Dialect::Core core) const { return dialect_.core == core; }
    Draw draw();
    void chooseRegisters(Draw& draw);
    void keepDefined(Draw& draw);
    void keepInReach(Draw& draw);
    bool hasValidPair(const Draw& draw) const;
    Instructions addressing(const Draw& draw);
    uint32_t moveByte(uint32_t to, uint32_t value) const;
    uint32_t clearField(uint32_t of, uint32_t lowest, uint32_t highest) const;
    uint32_t closeExclusive(const Draw& load);
    /// One instruction, last, after any that it needs, such as to point its registers at memory.
    Instructions prepared(const Draw& draw);
    Instructions ifThen();
    Instructions group();

    Dialect dialect_;
    std::mt19937 random_;
    std::vector<const Encoding*> rows_;
    /// Those of the current stream, which is sometimes about a few neighbouring rows alone.
    std::span<const Encoding* const> choice_;
};

} // namespace tonebench::arm
