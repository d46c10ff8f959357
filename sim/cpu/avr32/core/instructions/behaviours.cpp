#include "sim/cpu/avr32/core/instructions/behaviours.h"

#include <stdexcept>

namespace tonebench::avr32 {
namespace {

constexpr int32_t kPixelCoprocessor = 1;

Behaviours defineAll() {
    Behaviours behaviours;
    for (const auto define : {defineArithmetic, defineControl, defineFlow, defineLogic,
                              defineMultiplication, defineSaturation, defineSimd, defineTransfers})
        define(behaviours);
    return behaviours;
}

bool isForPixelCoprocessor(const Instruction& instruction) {
    return encodingOf(instruction.op).operands[0].prefix.ends_with("cp") &&
           instruction.operands[0] == kPixelCoprocessor;
}

void stopAt(Emitter& emitter, Unmodelled part) {
    emitter.leaveThrough<&Core::stopAt>(static_cast<uint32_t>(part));
}

} // namespace

void Behaviours::add(Op op, size_t operandCount, Behaviour behaviour) {
    if (op == Op::invalid)
        return;
    if (operandCount != encodingOf(op).operands.size() || of(op))
        throw std::logic_error("a behaviour does not fit " + std::string(encodingOf(op).id));
    table_[static_cast<size_t>(op)] = std::move(behaviour);
}

void describeInstruction(Emitter& emitter, const Instruction& instruction) {
    static const Behaviours behaviours = defineAll();
    if (instruction.op == Op::invalid) {
        emitter.raise(Exception::IllegalOpcode);
        return;
    }
    switch (encodingOf(instruction.op).extension) {
    case Extension::base:
    case Extension::dsp:
    case Extension::simd: behaviours.of(instruction.op)(emitter, instruction); break;
    case Extension::coprocessor:
        if (isForPixelCoprocessor(instruction))
            stopAt(emitter, Unmodelled::PixelCoprocessor);
        else
            emitter.raise(Exception::CoprocessorAbsent);
        break;
    case Extension::java: stopAt(emitter, Unmodelled::Java); break;
    case Extension::atomicBits: emitter.raise(Exception::Unimplemented); break;
    default: emitter.raise(Exception::IllegalOpcode);
    }
}

} // namespace tonebench::avr32
