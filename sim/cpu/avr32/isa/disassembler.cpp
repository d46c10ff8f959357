#include "sim/cpu/avr32/isa/disassembler.h"

#include "sim/cpu/avr32/isa/instruction.h"
#include "sim/kernel/bits.h"

#include <fmt/core.h>

namespace tonebench::avr32 {
namespace {

std::string rangeList(uint32_t members, bool coprocessor = false) {
    const auto name = [&](unsigned number) {
        return coprocessor ? fmt::format("cr{}", number) : std::string(registerName(number));
    };
    std::string text;
    for (unsigned first = 0; first < 16; ++first) {
        if (!bitIsSet(members, first))
            continue;
        unsigned last = first;
        while (bitIsSet(members, last + 1))
            ++last;
        text += (text.empty() ? "" : ",") + name(first) + (last > first ? "-" + name(last) : "");
        first = last;
    }
    return text;
}

/// A list that loads pc, and whose lr and r12 bits give the value to return.
std::string returningList(uint32_t registers) {
    const std::string restored = rangeList(registers & lowMask(12));
    const int result = bitIsSet(registers, kLr) ? -1 : static_cast<int>(bitField(registers, 12, 1));
    return fmt::format("{}{}pc,r12={}", restored, restored.empty() ? "" : ",", result);
}

uint32_t expandPairs(uint32_t list) {
    uint32_t registers = 0;
    for (unsigned i = 0; i < 8; ++i)
        registers |= bitField(list, i, 1) * 3 << 2 * i;
    return registers;
}

std::string operandText(OperandType type, int32_t value, uint32_t address,
                        const AddressNamer& nameAddress) {
    using enum OperandType;
    const auto bits = static_cast<uint32_t>(value);
    switch (type) {
    case reg:
    case pair: return std::string(registerName(value));
    case result:
        return value == kSp   ? "0"
               : value == kLr ? "-1"
               : value == kPc ? "1"
                              : std::string(registerName(value));
    case s:
    case number:
    case javaStep: return std::to_string(value);
    case u: return fmt::format("{:#x}", bits);
    case label: return nameAddress((address & ~1U) + bits);
    case pool: return nameAddress((address & ~3U) + bits);
    case cond:
    case condCc: return std::string(conditionName(value, type));
    case half: return {"bt"[value]};
    case byte: return {"blut"[value]};
    case lsl: return value != 0 ? fmt::format("<<{:#x}", bits) : "";
    case lsr: return value != 0 ? fmt::format(">>{:#x}", bits) : "";
    case inc: return value != 0 ? "++" : "";
    case dec: return value != 0 ? "--" : "";
    case list16: return rangeList(bits);
    case list8: return rangeList(expandList8(bits));
    case cpList: return rangeList((bits & 0xff) << (bitIsSet(bits, 8) ? 8 : 0), true);
    case cpPairList: return rangeList(expandPairs(bits), true);
    case setsResult: break;
    }
    return "";
}

/// Some operand values give an instruction another meaning, or a name of its own.
std::string specialForm(const Instruction& instruction, uint32_t address,
                        const AddressNamer& nameAddress) {
    const auto& operands = instruction.operands;
    if (instruction.op == Op::acall)
        return fmt::format("acall\t{:#x}", operands[0] / 4);
    if (instruction.op == Op::mcall && operands[0] == kPc)
        return "mcall\t" + operandText(OperandType::pool, operands[1], address, nameAddress);
    if (instruction.op == Op::stm && operands[0] != 0 && operands[1] == kSp)
        return "pushm\t" + rangeList(operands[2]);
    if (instruction.op == Op::ldm && operands[0] == kPc && bitIsSet(operands[2], kPc))
        return fmt::format("ldm\tsp{},{}", operands[1] != 0 ? "++" : "",
                           returningList(operands[2]));
    if (instruction.op == Op::popm && operands[1] != 0 && bitIsSet(expandList8(operands[0]), kPc))
        return "popm\t" + returningList(expandList8(operands[0]));
    return "";
}

} // namespace

std::string disassemble(uint32_t word, uint32_t address, const AddressNamer& nameAddress) {
    if (!nameAddress)
        return disassemble(word, address,
                           [](uint32_t target) { return fmt::format("{:#x}", target); });

    const Instruction instruction = decode(word);
    if (instruction.op == Op::invalid)
        return "*unknown*";
    std::string text = specialForm(instruction, address, nameAddress);
    if (!text.empty())
        return text;

    const Encoding& row = encodingOf(instruction.op);
    for (size_t i = 0; i < row.operands.size(); ++i) {
        text += row.operands[i].prefix;
        text += operandText(row.operands[i].type, instruction.operands[i], address, nameAddress);
    }
    text += row.suffix;
    if (const size_t space = text.find(' '); space != std::string::npos)
        text[space] = '\t';
    return text;
}

} // namespace tonebench::avr32
