#include "firmware/toolchain/assembler/field.h"

#include "sim/kernel/error.h"

namespace tonebench::toolchain::assembly {
namespace {

using avr32::Operand;

bool isLabelAt(const Symbol* symbol, Site site) {
    return symbol != nullptr && symbol->isLabel() && symbol->section == site.section;
}

/// The kind is null if no relocation can express the value.
Reference referenceTo(const Value& value, Formula formula, unsigned size, const Operand* field,
                      Site site) {
    const auto find = [&](Formula wanted) { return findRelocation(wanted, size, field); };
    if (value.minus == nullptr) {
        if (value.modifier != Modifier::none)
            formula = value.modifier == Modifier::hi   ? Formula::high
                      : value.modifier == Modifier::lo ? Formula::low
                                                       : Formula::gotOffset;
        return {find(formula), value.plus, value.number};
    }
    // A difference works if one end moves with the site.
    if (formula != Formula::absolute || value.modifier != Modifier::none ||
        (field != nullptr && field->scale != 1))
        return {};
    if (value.minus->name == "_GLOBAL_OFFSET_TABLE_")
        return {find(Formula::fromGot), value.plus, value.number};
    if (isLabelAt(value.minus, site))
        return {find(Formula::pcRelative), value.plus,
                value.number + site.offset - value.minus->offset()};
    if (isLabelAt(value.plus, site))
        return {find(Formula::pcNegated), value.minus,
                int64_t{site.offset} - value.plus->offset() - value.number};
    return {};
}

std::string cannotRelocate(const Value& value) {
    if (value.minus != nullptr)
        return fmt::format("cannot subtract `{}' here; use two labels of one section",
                           value.minus->name);
    if (value.plus == nullptr)
        return "this operand cannot reach an absolute address; use a register";
    if (!value.plus->isDefined())
        return fmt::format("`{}' is not defined, and the linker cannot fill in this operand; "
                           "define it in this file",
                           value.plus->name);
    return fmt::format("the linker cannot put the address of `{}' in this operand; use a register",
                       value.plus->name);
}

std::string outOfRange(const Operand& field, int64_t number, const Form& form, bool relative) {
    if (form.literal != nullptr)
        return "the literal pool is out of reach; add a .cpool after a nearby jump or return";
    std::string range = fmt::format("from {} to {}", field.min(), field.max());
    if (field.scale != 1)
        range = fmt::format("a multiple of {} {}", field.scale, range);
    if (field.type == avr32::OperandType::pair)
        return fmt::format("a register pair starts at an even register, not {}",
                           avr32::registerName(number));
    const bool loadsConstant = form.op == avr32::Op::movImm21;
    return fmt::format("{} {} is out of range: it must be {}{}",
                       relative ? "the distance" : "operand", number, range,
                       loadsConstant ? "; use lda.w for any 32-bit value" : "");
}

} // namespace

Encoded encodeForm(const Form& form, Site site) {
    const avr32::Encoding& row = avr32::encodingOf(form.op);
    Encoded encoded;
    encoded.word = row.pattern;
    encoded.length = row.length;
    for (size_t i = 0; i < row.operands.size() && encoded.problem.empty(); ++i) {
        const Operand& field = row.operands[i];
        const Formula formula = form.arguments[i].formula;
        const Value value = form.arguments[i].expression.value();
        const bool relative = formula != Formula::absolute;
        // As with GNU's assembler, references to global labels are left to the linker.
        const bool nearby = isLabelAt(value.plus, site) && value.plus->binding == STB_LOCAL &&
                            value.minus == nullptr && value.modifier == Modifier::none;

        if (relative ? !nearby : !value.isConstant()) {
            encoded.references.push_back(referenceTo(value, formula, row.length, &field, site));
            if (encoded.references.back().kind == nullptr)
                encoded.problem = cannotRelocate(value);
            continue;
        }
        int64_t number = value.number;
        if (relative)
            number += int64_t{value.plus->offset()} - (site.offset & ~(field.scale - 1U));
        if (formula == Formula::pcNegated)
            number = -number;
        // Registers have 32 bits, so 0xffffffff is -1.
        if (fitsInBytes(number, 4))
            number = static_cast<int32_t>(number);
        if (field.fits(number))
            encoded.word = field.insert(encoded.word, static_cast<int32_t>(number));
        else
            encoded.problem = outOfRange(field, number, form, relative);
    }
    return encoded;
}

Reference dataReference(const Value& value, unsigned size, Site site) {
    const Reference reference = referenceTo(value, Formula::absolute, size, nullptr, site);
    if (reference.kind == nullptr)
        throw InputError("{}", cannotRelocate(value));
    return reference;
}

} // namespace tonebench::toolchain::assembly
