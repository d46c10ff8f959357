#pragma once

#include "sim/cpu/avr32/core/emitter.h"
#include "sim/cpu/avr32/isa/instruction.h"

namespace tonebench::avr32 {

/// What each row of the encoding table does. A behaviour is a function of an Emitter and of the
/// row's operands, in the order of the assembly syntax.
class Behaviours {
public:
    using Behaviour = std::function<void(Emitter&, const Instruction&)>;

    template <typename Function>
    void define(std::initializer_list<Op> ops, const Function& function) {
        for (const Op op : ops)
            bind(op, function, &Function::operator());
    }
    template <typename Function>
    void define(Op op, const Function& function) {
        bind(op, function, &Function::operator());
    }

    const Behaviour& of(Op op) const { return table_[static_cast<size_t>(op)]; }

private:
    template <typename... Operands, typename Function, size_t... kIndex>
    static void apply(const Function& function, Emitter& emitter, const Instruction& instruction,
                      std::index_sequence<kIndex...> /*positions*/) {
        function(emitter, static_cast<Operands>(instruction.operands[kIndex])...);
    }

    template <typename Function, typename... Operands>
    void bind(Op op, const Function& function,
              void (Function::* /*signature*/)(Emitter&, Operands...) const) {
        add(op, sizeof...(Operands), [function](Emitter& emitter, const Instruction& instruction) {
            apply<Operands...>(function, emitter, instruction,
                               std::index_sequence_for<Operands...>());
        });
    }
    void add(Op op, size_t operandCount, Behaviour behaviour);

    std::array<Behaviour, kOpCount> table_;
};

void defineArithmetic(Behaviours& behaviours);
void defineControl(Behaviours& behaviours);
void defineFlow(Behaviours& behaviours);
void defineLogic(Behaviours& behaviours);
void defineMultiplication(Behaviours& behaviours);
void defineSaturation(Behaviours& behaviours);
void defineSimd(Behaviours& behaviours);
void defineTransfers(Behaviours& behaviours);

/// Also for those that the AP7000 lacks, which raise their exception.
void describeInstruction(Emitter& emitter, const Instruction& instruction);

inline void setWithZero(Emitter& e, Reg d, Value result) {
    e.setZeroFrom(result);
    e.setReg(d, result);
}

/// Clamps a signed value to a field of `bits` bits, and sets Q if that changed it.
Value saturate(Emitter& emitter, Value value, unsigned bits, bool toSigned);
/// Adds or subtracts with saturation to a word. `overflows` tells whether it saturated.
Value saturateWord(Emitter& emitter, Value wrapped, Value overflows);

} // namespace tonebench::avr32
