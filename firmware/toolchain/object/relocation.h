#pragma once

#include "sim/cpu/avr32/isa/encoding.h"

namespace tonebench::toolchain {

/// The R_AVR32 numbers that tools name. relocationKind() knows more.
enum class RelocationType : uint8_t {
    none = 0,
    data32 = 1,
    poolEntry = 36,
};

/// How a relocation's value follows from its symbol S, addend A and place P.
enum class Formula : uint8_t {
    nothing,    ///< A note for linkers that shorten code.
    absolute,   ///< S + A
    pcRelative, ///< S + A - P, with P rounded down to the field's scale
    pcNegated,  ///< P - (S + A)
    high,       ///< The top half of S + A.
    low,        ///< The bottom half of S + A.
    gotOffset,  ///< Where S + A is kept in the global offset table, in bytes.
    gotIndex,   ///< The same, in words.
    fromGot,    ///< S + A less the table's address.
};

struct RelocationKind {
    RelocationType type;
    std::string_view name;
    Formula formula;
    /// The bytes it changes.
    unsigned size;
    /// The instruction field it fills, or null for plain data.
    const avr32::Operand* field;

    /// The value at `place`, for the formulas that need no global offset table.
    int32_t valueFor(uint32_t target, uint32_t place) const;
    /// Returns false if the value does not fit.
    bool store(uint8_t* bytes, int32_t value) const;
};

/// Null if the type is unknown.
const RelocationKind* relocationKind(RelocationType type);

/// The relocation that fills a field (or `size` bytes of data, if it is null), or null if none
/// does.
const RelocationKind* findRelocation(Formula formula, unsigned size, const avr32::Operand* field);

/// Whether `size` bytes hold the value, read as either signed or unsigned.
constexpr bool fitsInBytes(int64_t value, unsigned size) {
    return size >= 8 ||
           (value >= -(int64_t{1} << (8 * size - 1)) && value < int64_t{1} << 8 * size);
}

} // namespace tonebench::toolchain
