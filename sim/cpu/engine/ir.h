#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

/// The small language in which a front end says what an instruction does and costs. The interpreter
/// runs it and the translator compiles it; neither knows any instruction set.
namespace tonebench::engine {

class Core;

/// Where execution stands. The context is the front end's: whatever it wants to know when it
/// describes an instruction, such as the mode and the results that are still in the pipeline. An
/// instruction's cost thus depends on its location alone, and not on where a block was cut.
struct Location {
    uint64_t context = 0;
    uint32_t pc = 0;

    bool operator==(const Location&) const = default;
    /// Tables use the low bits, and only the top of the product depends on the whole context.
    static constexpr uint32_t hashOfContext(uint64_t bits) {
        return static_cast<uint32_t>(std::rotl(bits * 0x9E3779B97F4A7C15, 14));
    }
    struct Hash {
        size_t operator()(const Location& at) const {
            return (at.pc >> 1) ^ hashOfContext(at.context);
        }
    };
};

/// Host code that an instruction calls, with two values and a constant.
using Helper = uint32_t (*)(Core&, uint32_t, uint32_t, uint32_t);

enum class Opcode : uint8_t {
    // Functions of a and b alone; evaluate() defines them.
    Add,
    Sub,
    Mul,
    MulHighSigned,
    MulHighUnsigned,
    DivSigned,
    DivUnsigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    RotateRight,
    AddOverflows,
    SubOverflows,
    LeadingZeros,
    SwapBytes,
    // Comparisons, each next to its opposite.
    Equal,
    NotEqual,
    Below,
    NotBelow,
    Less,
    NotLess,

    Select,  ///< c where `test` holds for a and b, else d.
    Carry,   ///< Out of a + b + c, where c is a truth value.
    Get,     ///< The state word at offset `immediate`.
    Set,     ///< Puts a there, or if it is volatile, b words further on.
    Load,    ///< From address a. `immediate` is an Access.
    Store,   ///< b to address a.
    Call,    ///< helper(a, b, immediate), which may use any state.
    StallIf, ///< helper(c, d, immediate) where `test` holds for a and b. It changes timing only.
    CallIf,  ///< The same, but it may read any state and abandon the instruction, as a Load may.
    Float,  ///< helper(a, b, immediate), for which the host's `operation` may stand in if d is set.
    Spend,  ///< `immediate` cycles pass.
    Stall,  ///< a cycles pass.
    Bound,  ///< The stalls from here to node a take at most `immediate` cycles in all.
    Begin,  ///< An instruction starts, at `immediate` and `context`.
    If,     ///< Goes on at node `immediate` unless `test` holds. The nodes between end in a jump.
    Aside,  ///< The same, but they seldom run, change timing only, and lead on to that node.
    Jump,   ///< Ends the instruction; the next is at a and `context`.
    Resume, ///< Ends the instruction; a helper has set the next location.
};

/// IEEE 754 single precision on the bits of a and b. The host's result is taken only where it is
/// rounded to nearest, no NaN is involved and no exception but "inexact" arises, so that all
/// processors agree on it.
enum class FloatOperation : uint8_t {
    Add,
    Sub,
    Mul,
    Div,
    SquareRoot,
    MulAdd,  ///< a * b + c, rounded once. The helper finds c in Core::addend().
    Compare, ///< Gives an Ordering.
    FromSigned,
    FromUnsigned,
    ToSigned, ///< These two round toward zero.
    ToUnsigned,
};

enum class Ordering : uint8_t { Greater, Equal, Less, Unordered };

constexpr bool isComparison(Opcode opcode) {
    return opcode >= Opcode::Equal && opcode <= Opcode::NotLess;
}

constexpr Opcode opposite(Opcode comparison) {
    constexpr int first = static_cast<int>(Opcode::Equal);
    return static_cast<Opcode>(first + ((static_cast<int>(comparison) - first) ^ 1));
}

/// A constant, or the result of an earlier node.
struct Operand {
    uint32_t number = 0;
    bool isConstant = true;
    bool operator==(const Operand&) const = default;
};

struct Node {
    Opcode opcode{};
    Opcode test{};
    FloatOperation operation{};
    bool isVolatile = false; ///< For Get and Set: any helper may use the word.
    uint32_t immediate = 0;
    Operand a{}, b{}, c{}, d{};
    uint64_t context = 0;
    Helper helper = nullptr;
};

using Program = std::vector<Node>;

/// The most nodes in a block, and so in one instruction.
constexpr size_t kMostNodes = 1024;

/// A size in bytes, with any flags that the front end wants to see in its load() and store().
using Access = uint32_t;
constexpr uint32_t sizeOf(Access access) {
    return access & 7;
}

/// Shift counts are taken modulo 32, and a division by zero gives zero.
[[gnu::always_inline]] constexpr uint32_t evaluate(Opcode opcode, uint32_t a, uint32_t b) {
    const int64_t signedA = static_cast<int32_t>(a);
    const int64_t signedB = static_cast<int32_t>(b);
    switch (opcode) {
    case Opcode::Add: return a + b;
    case Opcode::Sub: return a - b;
    case Opcode::Mul: return a * b;
    case Opcode::MulHighSigned: return signedA * signedB >> 32;
    case Opcode::MulHighUnsigned: return uint64_t{a} * b >> 32;
    case Opcode::DivSigned: return b == 0 ? 0 : signedA / signedB;
    case Opcode::DivUnsigned: return b == 0 ? 0 : a / b;
    case Opcode::And: return a & b;
    case Opcode::Or: return a | b;
    case Opcode::Xor: return a ^ b;
    case Opcode::ShiftLeft: return a << b % 32;
    case Opcode::ShiftRight: return a >> b % 32;
    case Opcode::ShiftRightSigned: return signedA >> b % 32;
    case Opcode::RotateRight: return std::rotr(a, static_cast<int>(b % 32));
    case Opcode::AddOverflows: return signedA + signedB != static_cast<int32_t>(a + b);
    case Opcode::SubOverflows: return signedA - signedB != static_cast<int32_t>(a - b);
    case Opcode::LeadingZeros: return std::countl_zero(a);
    case Opcode::SwapBytes: return __builtin_bswap32(a);
    case Opcode::Equal: return a == b;
    case Opcode::NotEqual: return a != b;
    case Opcode::Below: return a < b;
    case Opcode::NotBelow: return a >= b;
    case Opcode::Less: return signedA < signedB;
    case Opcode::NotLess: return signedA >= signedB;
    default: return 0;
    }
}

} // namespace tonebench::engine
