#include "firmware/toolchain/assembler/instructions.h"

#include "firmware/toolchain/assembler/field.h"
#include "firmware/toolchain/assembler/matcher.h"
#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::toolchain::assembly {
namespace {

using avr32::kPc;
using avr32::Op;

Expression lastOperand(Scanner& scanner, Unit& unit) {

    Expression value = Expression::parse(scanner, unit);
    scanner.expectEnd();
    return value;
}

/// lda.w: any address or constant into a register.
std::vector<Form> loadAddressForms(Unit& unit, Scanner scanner) {
    const std::optional<int32_t> number = acceptRegister(scanner);
    if (!number || !scanner.accept(","))
        throw InputError("lda.w takes a register and an address, as in `lda.w r8, table'");
    const Argument destination{*number};
    const Expression value = lastOperand(scanner, unit);
    Symbol& literal = unit.literal(value);
    const Argument inPool = addressArgument(Expression(literal));
    return {{Op::movImm8, {destination, {value}}},
            {Op::movImm21, {destination, {value}}},
            {Op::subRegImm, {destination, {kPc}, {value, Formula::pcNegated}}},
            {Op::lddpc, {destination, inPool}, &literal},
            {Op::ldwDisp, {destination, {kPc}, inPool}, &literal}};
}

/// call: a function at any address.
std::vector<Form> callForms(Unit& unit, Scanner scanner) {
    const Argument target{lastOperand(scanner, unit), Formula::pcRelative};
    Symbol& literal = unit.literal(target.expression);
    return {{Op::rcallShort, {target}},
            {Op::rcallLong, {target}},
            {Op::mcall, {{kPc}, addressArgument(Expression(literal))}, &literal}};
}

/// Adds the long forms of instructions that have none under their own name.
void addFallbacks(std::vector<Form>& forms, Unit& unit, std::string_view mnemonic,
                  std::string_view operands) {
    if (mnemonic == "pushm" || mnemonic == "popm") {
        const bool push = mnemonic == "pushm";
        const std::string spelledOut = (push ? "--sp," : "sp++,") + std::string(operands);
        if (std::optional<Form> form =
                matchOperands(candidatesFor(push ? "stm" : "ldm").front(), spelledOut, unit))
            forms.push_back(*form);
    } else if (mnemonic == "lddpc" && !forms.empty()) {
        const std::vector<Argument> arguments = forms.front().arguments;
        forms.push_back({Op::ldwDisp, {arguments[0], {kPc}, arguments[1]}});
    }
}

/// Removes a last operand `e`, which asks for the four-byte form.
bool removeExtendedFlag(std::string_view& operands) {
    const size_t comma = operands.rfind(',');
    if (comma == std::string_view::npos ||
        lowered(Scanner(operands.substr(comma + 1)).takeRest()) != "e")
        return false;
    operands = operands.substr(0, comma);
    return true;
}

std::vector<Form> tableForms(Unit& unit, std::string_view mnemonic, std::string_view operands) {
    std::vector<Form> forms;
    for (const Candidate& candidate : candidatesFor(mnemonic))
        if (std::optional<Form> form = matchOperands(candidate, operands, unit))
            forms.push_back(std::move(*form));
    addFallbacks(forms, unit, mnemonic, operands);
    // Those bits with sp as the register are subSp, which counts in words.
    if (!forms.empty() && forms.front().op == Op::subSp)
        std::erase_if(forms, [](const Form& form) { return form.op == Op::subImm8; });
    return forms;
}

/// A row's syntax as the manual would write it.
std::string shapeOf(const Candidate& candidate) {
    std::string shape;
    for (const avr32::Operand& field : candidate.row->operands) {
        using enum avr32::OperandType;
        shape += field.prefix;
        switch (field.type) {
        case reg:
        case pair:
        case result: shape += "reg"; break;
        case label:
        case pool: shape += "label"; break;
        case half:
        case byte: shape += "part"; break;
        case lsl: shape += "<<n"; break;
        case lsr: shape += ">>n"; break;
        case inc: shape += "++"; break;
        case dec: shape += "--"; break;
        case list8:
        case list16:
        case cpList:
        case cpPairList: shape += "list"; break;
        case cond:
        case condCc:
        case setsResult: break;
        default: shape += "n";
        }
    }
    shape += candidate.row->suffix;
    const size_t space = shape.find(' ');
    return space != std::string::npos ? "`" + shape.substr(space + 1) + "'" : "no operands";
}

[[noreturn]] void throwNoMatch(std::string_view mnemonic, std::string_view operands) {
    if (candidatesFor(mnemonic).empty())
        throw InputError("unknown instruction `{}'", mnemonic);
    std::string shapes;
    for (const Candidate& candidate : candidatesFor(mnemonic))
        if (const std::string shape = shapeOf(candidate); shapes.find(shape) == std::string::npos)
            shapes += (shapes.empty() ? "" : " or ") + shape;
    throw InputError("`{}' does not take `{}'; it takes {}", mnemonic, operands, shapes);
}

std::vector<Form> formsOf(Unit& unit, std::string_view mnemonic, std::string_view operands) {
    if (mnemonic == "lda.w")
        return loadAddressForms(unit, Scanner(operands));
    if (mnemonic == "call")
        return callForms(unit, Scanner(operands));
    std::vector<Form> forms = tableForms(unit, mnemonic, operands);
    if (std::string_view shorter = operands; forms.empty() && removeExtendedFlag(shorter)) {
        forms = tableForms(unit, mnemonic, shorter);
        while (forms.size() > 1 && avr32::encodingOf(forms.front().op).length == 2)
            forms.erase(forms.begin());
    }
    if (forms.empty())
        throwNoMatch(mnemonic, operands);
    return forms;
}

bool isConstant(const Form& form) {
    return std::all_of(form.arguments.begin(), form.arguments.end(), [](const Argument& argument) {
        return argument.formula == Formula::absolute && argument.expression.constant();
    });
}

} // namespace

void addInstruction(Unit& unit, std::string_view mnemonic, std::string_view operands,
                    bool ap7000Only) {
    std::vector<Form> forms = formsOf(unit, mnemonic, operands);
    if (ap7000Only && !avr32::ap7000Has(avr32::encodingOf(forms.front().op).extension))
        throw InputError("the AP7000 does not have this form of `{}'", mnemonic);
    uint32_t& alignment = unit.place().section->header.alignment;
    alignment = std::max(alignment, 2U);

    std::string problem;
    for (const Form& form : forms) {
        if (!isConstant(form))
            return unit.addTail(Choice{std::move(forms)});
        const Encoded encoded = encodeForm(form, {});
        if (encoded.complete())
            return encoded.appendTo(unit.bytes());
        problem = encoded.problem;
    }
    throw InputError("{}", problem);
}

} // namespace tonebench::toolchain::assembly
