#include "sim/cpu/avr32/isa/encoding.h"

#include "sim/kernel/bits.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <stdexcept>
#include <string>

namespace tonebench::avr32 {
namespace {

struct Row {
    std::string_view id;
    std::string_view bits;
    Extension extension;
    std::string_view syntax;
};

constexpr Row kRows[] = {
#define AVR32_ENCODING(id, bits, extension, syntax) {#id, bits, Extension::extension, syntax},
#include "sim/cpu/avr32/isa/encodings.inc"
#undef AVR32_ENCODING
};

// In the order of OperandType.
constexpr std::array<std::string_view, 22> kTypeNames = {
    "reg",    "pair",   "result",     "s",      "u",          "number",  "label", "pool",
    "cond",   "condCc", "half",       "byte",   "lsl",        "lsr",     "inc",   "dec",
    "list16", "list8",  "setsResult", "cpList", "cpPairList", "javaStep"};

bool isSigned(OperandType type) {
    return type == OperandType::s || type == OperandType::label || type == OperandType::javaStep;
}

/// Parses "letter:type" or "letter:type*scale".
Operand parseOperand(std::string_view text, std::string_view bits) {
    Operand operand;
    std::string_view typeName = text.substr(2);
    if (const size_t star = typeName.find('*'); star != std::string_view::npos) {
        operand.scale = typeName[star + 1] - '0';
        typeName = typeName.substr(0, star);
    }
    const auto* found = std::find(kTypeNames.begin(), kTypeNames.end(), typeName);
    if (found == kTypeNames.end())
        throw std::logic_error("unknown operand type in encodings.inc: " + std::string(text));
    operand.type = static_cast<OperandType>(found - kTypeNames.begin());
    if (operand.type == OperandType::pair)
        operand.scale = 2;
    for (const char letter : {static_cast<char>(std::toupper(text[0])), text[0]})
        for (size_t i = 0; i < bits.size(); ++i)
            if (bits[i] == letter)
                operand.bits.push_back(static_cast<uint8_t>(31 - i));
    return operand;
}

Encoding parseRow(const Row& row, Op op) {
    std::string bits(row.bits);
    std::erase(bits, ' ');

    Encoding encoding;
    encoding.op = op;
    encoding.id = row.id;
    encoding.syntax = row.syntax;
    encoding.extension = row.extension;
    encoding.length = bits.size() / 8;
    for (size_t i = 0; i < bits.size(); ++i) {
        encoding.mask |= uint32_t{bits[i] == '0' || bits[i] == '1'} << (31 - i);
        encoding.pattern |= uint32_t{bits[i] == '1'} << (31 - i);
    }
    std::string_view rest = row.syntax;
    for (size_t open = rest.find('{'); open != std::string_view::npos; open = rest.find('{')) {
        const size_t close = rest.find('}');
        encoding.operands.push_back(parseOperand(rest.substr(open + 1, close - open - 1), bits));
        encoding.operands.back().prefix = rest.substr(0, open);
        rest.remove_prefix(close + 1);
    }
    encoding.suffix = rest;
    return encoding;
}

} // namespace

int32_t Operand::extract(uint32_t word) const {
    uint32_t field = 0;
    for (const uint8_t position : bits)
        field = field << 1 | bitField(word, position, 1);
    const int32_t value =
        isSigned(type) ? signExtend(field, bits.size()) : static_cast<int32_t>(field);
    return type == OperandType::javaStep && value >= 0 ? value + 1 : value * scale;
}

uint32_t Operand::insert(uint32_t word, int32_t value) const {
    auto field = static_cast<uint32_t>(type == OperandType::javaStep && value > 0 ? value - 1
                                                                                  : value / scale);
    for (size_t i = bits.size(); i-- > 0; field >>= 1)
        word = (word & ~(1U << bits[i])) | (field & 1) << bits[i];
    return word;
}

bool Operand::fits(int64_t value) const {
    if (type == OperandType::javaStep && value == 0)
        return false;
    return value >= min() && value <= max() && value % scale == 0;
}

int32_t Operand::min() const {
    return isSigned(type) ? -(1 << (bits.size() - 1)) * scale : 0;
}

int32_t Operand::max() const {
    if (type == OperandType::javaStep)
        return -min();
    return static_cast<int32_t>(lowMask(bits.size() - (isSigned(type) ? 1 : 0))) * scale;
}

std::span<const Encoding> encodings() {
    static const std::vector<Encoding> table = [] {
        std::vector<Encoding> rows;
        for (const Row& row : kRows)
            rows.push_back(parseRow(row, static_cast<Op>(rows.size())));
        return rows;
    }();
    return table;
}

const Encoding& encodingOf(Op op) {
    return encodings()[static_cast<size_t>(op)];
}

std::string_view registerName(int32_t number) {
    static constexpr std::array<std::string_view, 16> kNames = {
        "r0", "r1", "r2",  "r3",  "r4",  "r5", "r6", "r7",
        "r8", "r9", "r10", "r11", "r12", "sp", "lr", "pc"};
    return kNames.at(number);
}

std::string_view conditionName(int32_t condition, OperandType spelling) {
    static constexpr std::array<std::string_view, 16> kNames = {"eq", "ne", "hs", "lo", "ge", "lt",
                                                                "mi", "pl", "ls", "gt", "le", "hi",
                                                                "vs", "vc", "qs", "al"};
    if (spelling == OperandType::condCc && (condition == 2 || condition == 3))
        return condition == 2 ? "cc" : "cs";
    return kNames.at(condition);
}

uint32_t expandList8(uint32_t list) {
    static constexpr std::array<uint32_t, 8> kGroups = {0x000f, 0x00f0, 0x0300, 0x0400,
                                                        0x0800, 0x1000, 0x4000, 0x8000};
    uint32_t registers = 0;
    for (unsigned i = 0; i < kGroups.size(); ++i)
        if (bitIsSet(list, i))
            registers |= kGroups[i];
    return registers;
}

} // namespace tonebench::avr32
