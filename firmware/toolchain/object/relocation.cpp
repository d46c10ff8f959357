#include "firmware/toolchain/object/relocation.h"

#include "sim/kernel/byte_order.h"

namespace tonebench::toolchain {
namespace {

using avr32::Op;

RelocationKind data(uint8_t type, std::string_view name, Formula formula, unsigned size) {
    return {static_cast<RelocationType>(type), name, formula, size, nullptr};
}

/// A relocation of the field that is the last operand of `example`.
RelocationKind code(uint8_t type, std::string_view name, Formula formula, Op example) {
    const avr32::Encoding& row = avr32::encodingOf(example);
    return {static_cast<RelocationType>(type), name, formula, row.length, &row.operands.back()};
}

const std::vector<RelocationKind>& kinds() {
    using enum Formula;
    static const std::vector<RelocationKind> table = {
        data(0, "R_AVR32_NONE", nothing, 0),
        data(1, "R_AVR32_32", absolute, 4),
        data(2, "R_AVR32_16", absolute, 2),
        data(3, "R_AVR32_8", absolute, 1),
        data(4, "R_AVR32_32_PCREL", pcRelative, 4),
        data(5, "R_AVR32_16_PCREL", pcRelative, 2),
        data(6, "R_AVR32_8_PCREL", pcRelative, 1),
        data(7, "R_AVR32_DIFF32", nothing, 0),
        data(8, "R_AVR32_DIFF16", nothing, 0),
        data(9, "R_AVR32_DIFF8", nothing, 0),
        data(10, "R_AVR32_GOT32", gotOffset, 4),
        data(11, "R_AVR32_GOT16", gotOffset, 2),
        data(12, "R_AVR32_GOT8", gotOffset, 1),
        code(13, "R_AVR32_21S", absolute, Op::movImm21),
        code(14, "R_AVR32_16U", absolute, Op::orl),
        code(15, "R_AVR32_16S", absolute, Op::ldwDisp),
        code(16, "R_AVR32_8S", absolute, Op::movImm8),
        code(17, "R_AVR32_8S_EXT", absolute, Op::movCondImm),
        code(18, "R_AVR32_22H_PCREL", pcRelative, Op::brLong),
        code(19, "R_AVR32_18W_PCREL", pcRelative, Op::mcall),
        code(20, "R_AVR32_16B_PCREL", pcRelative, Op::ldwDisp),
        code(21, "R_AVR32_16N_PCREL", pcNegated, Op::subRegImm),
        code(22, "R_AVR32_14UW_PCREL", pcRelative, Op::ldc0W),
        code(23, "R_AVR32_11H_PCREL", pcRelative, Op::rjmp),
        code(24, "R_AVR32_10UW_PCREL", pcRelative, Op::ldcWDisp),
        code(25, "R_AVR32_9H_PCREL", pcRelative, Op::brShort),
        code(26, "R_AVR32_9UW_PCREL", pcRelative, Op::lddpc),
        code(27, "R_AVR32_HI16", high, Op::orh),
        code(28, "R_AVR32_LO16", low, Op::orl),
        data(29, "R_AVR32_GOTPC", fromGot, 4),
        code(30, "R_AVR32_GOTCALL", gotIndex, Op::movImm21),
        code(31, "R_AVR32_LDA_GOT", gotIndex, Op::movImm21),
        code(32, "R_AVR32_GOT21S", gotOffset, Op::movImm21),
        code(33, "R_AVR32_GOT18SW", gotOffset, Op::mcall),
        code(34, "R_AVR32_GOT16S", gotOffset, Op::ldwDisp),
        code(35, "R_AVR32_GOT7UW", gotOffset, Op::ldwDispShort),
        data(36, "R_AVR32_32_CPENT", absolute, 4),
        code(37, "R_AVR32_CPCALL", pcRelative, Op::mcall),
        code(38, "R_AVR32_16_CP", pcRelative, Op::ldwDisp),
        code(39, "R_AVR32_9W_CP", pcRelative, Op::lddpc),
        data(43, "R_AVR32_ALIGN", nothing, 0),
        {RelocationType{44}, "R_AVR32_15S", absolute, 4,
         &avr32::encodingOf(Op::memc).operands.front()},
    };
    return table;
}

bool fills(const RelocationKind& kind, const avr32::Operand* field) {
    if (kind.field == nullptr || field == nullptr)
        return kind.field == field;
    // A half also goes into the low bits of a wider field, as in `mov r0, lo(symbol)`.
    if (kind.formula == Formula::high || kind.formula == Formula::low)
        return field->scale == 1 && field->bits.size() >= 16;
    return field->bits == kind.field->bits && field->min() == kind.field->min() &&
           field->max() == kind.field->max();
}

} // namespace

int32_t RelocationKind::valueFor(uint32_t target, uint32_t place) const {
    const uint32_t scale = field != nullptr ? field->scale : 1;
    switch (formula) {
    case Formula::pcRelative: return static_cast<int32_t>(target - (place & ~(scale - 1)));
    case Formula::pcNegated: return static_cast<int32_t>(place - target);
    case Formula::high: return static_cast<int32_t>(target >> 16);
    case Formula::low: return static_cast<int32_t>(target & 0xffff);
    default: return static_cast<int32_t>(target);
    }
}

bool RelocationKind::store(uint8_t* bytes, int32_t value) const {
    if (field == nullptr) {
        storeValue(bytes, size, ByteOrder::Big, value);
        return formula == Formula::pcRelative
                   ? fitsInBytes(int64_t{value} * (value < 0 ? 1 : 2), size)
                   : fitsInBytes(value, size);
    }
    const unsigned shift = 32 - 8 * size;
    const uint32_t word = field->insert(loadValue(bytes, size, ByteOrder::Big) << shift, value);
    storeValue(bytes, size, ByteOrder::Big, word >> shift);
    return field->fits(value);
}

const RelocationKind* relocationKind(RelocationType type) {
    for (const RelocationKind& kind : kinds())
        if (kind.type == type)
            return &kind;
    return nullptr;
}

const RelocationKind* findRelocation(Formula formula, unsigned size, const avr32::Operand* field) {
    for (const RelocationKind& kind : kinds())
        if (kind.formula == formula && kind.size == size && fills(kind, field))
            return &kind;
    return nullptr;
}

} // namespace tonebench::toolchain
