#include "sim/cpu/avr32/isa/instruction.h"

namespace tonebench::avr32 {
namespace {

constexpr unsigned kIndexShift = 20;
using Candidates = std::vector<const Encoding*>;

/// The rows that may match a word, by its top twelve bits.
const Candidates& candidatesFor(uint32_t word) {
    static const std::vector<Candidates> index = [] {
        std::vector<Candidates> lists(1U << (32 - kIndexShift));
        for (const Encoding& row : encodings()) {
            // Counts through the bits that the row leaves open.
            const uint32_t fixed = row.mask >> kIndexShift;
            for (uint32_t open = 0; open < lists.size(); open = ((open | fixed) + 1) & ~fixed)
                lists[open | row.pattern >> kIndexShift].push_back(&row);
        }
        return lists;
    }();
    return index[word >> kIndexShift];
}

} // namespace

Instruction decode(uint32_t word) {
    Instruction instruction;
    instruction.length = instructionLength(word >> 16);
    for (const Encoding* row : candidatesFor(word)) {
        if ((word & row->mask) != row->pattern)
            continue;
        instruction.op = row->op;
        for (size_t i = 0; i < row->operands.size(); ++i)
            instruction.operands[i] = row->operands[i].extract(word);
        break;
    }
    return instruction;
}

uint32_t encode(Op op, const std::array<int32_t, kMaxOperands>& operands) {
    const Encoding& row = encodingOf(op);
    uint32_t word = row.pattern;
    for (size_t i = 0; i < row.operands.size(); ++i)
        word = row.operands[i].insert(word, operands[i]);
    return word;
}

} // namespace tonebench::avr32
