#include "sim/cpu/engine/x64/value_compiler.h"

namespace tonebench::engine::x64 {

using namespace x86;

namespace {

Mem stateWord(const Node& node) {
    return dword_ptr(kState, static_cast<int32_t>(node.immediate));
}

bool uses(const Node& node, size_t index) {
    const Operand result{static_cast<uint32_t>(index), false};
    return node.a == result || node.b == result || node.c == result || node.d == result;
}

} // namespace

// Homes.

asmjit::Operand ValueCompiler::homeOf(size_t index) const {
    switch (plan_[index].home) {
    case NodePlan::kOnStack: return dword_ptr(rsp, static_cast<int32_t>(4 * index));
    case NodePlan::kInState: return stateWord(program_[index]);
    default: return kValueRegisters[plan_[index].home];
    }
}

asmjit::Operand ValueCompiler::place(Operand operand) const {
    if (operand.isConstant)
        return asmjit::imm(static_cast<int32_t>(operand.number));
    return homeOf(operand.number);
}

void ValueCompiler::move(const HostOperand& to, const HostOperand& from) {
    if (to != from)
        as_.emit(Inst::kIdMov, to, from);
}

Gp ValueCompiler::inRegister(Operand operand, const Gp& scratch) {
    const HostOperand from = place(operand);
    if (from.isReg())
        return from.as<Gp>();
    move(scratch, from);
    return scratch;
}

Gp ValueCompiler::workspace(size_t index, Operand readLater) const {
    const HostOperand home = homeOf(index);
    return home.isReg() && home != place(readLater) ? home.as<Gp>() : Gp(eax);
}

void ValueCompiler::emitValue(size_t index) {
    if (plan_[index].home != NodePlan::kInState)
        keep(index, emitPure(index));
}

void ValueCompiler::emitSet(const Node& node) {
    Mem word = stateWord(node);
    if (node.b != Operand{0})
        word.setIndex(inRegister(node.b, ecx).r64(), 2);
    move(word, node.a.isConstant ? place(node.a) : inRegister(node.a, eax));
}

void ValueCompiler::emitDeferred(size_t index) {
    const std::vector<uint16_t>& deferred = plan_[index].deferred;
    for (auto step = deferred.begin(); step != deferred.end(); ++step) {
        if (program_[*step].opcode == Opcode::Set) {
            emitSet(program_[*step]);
            continue;
        }
        // A value goes straight to the Sets that follow it, and to its home only for other users.
        const size_t value = *step;
        const auto usesValue = [&](size_t user) { return uses(program_[user], value); };
        const Gp result = emitPure(value);
        while (step + 1 != deferred.end() && program_[step[1]].opcode == Opcode::Set &&
               usesValue(step[1]))
            move(stateWord(program_[*++step]), result);
        if (std::any_of(step + 1, deferred.end(), usesValue))
            keep(value, result);
    }
}

// Comparisons.

void ValueCompiler::emitCompare(const Node& node) {
    if (compared_ == std::pair(node.a, node.b))
        return;
    const bool inPlace = place(node.a).isMem() && !place(node.b).isMem();
    as_.emit(Inst::kIdCmp, inPlace ? place(node.a) : inRegister(node.a, eax), place(node.b));
    compared_ = {node.a, node.b};
}

CondCode ValueCompiler::emitTest(const Node& node, Opcode comparison) {
    const bool reversed = compared_ == std::pair(node.b, node.a);
    if (!reversed)
        emitCompare(node);
    switch (comparison) {
    case Opcode::Equal: return CondCode::kE;
    case Opcode::NotEqual: return CondCode::kNE;
    case Opcode::Below: return reversed ? CondCode::kA : CondCode::kB;
    case Opcode::NotBelow: return reversed ? CondCode::kBE : CondCode::kAE;
    case Opcode::Less: return reversed ? CondCode::kG : CondCode::kL;
    default: return reversed ? CondCode::kLE : CondCode::kGE;
    }
}

/// Clearing the register first, rather than extending afterwards, shortens chains of carries.
Gp ValueCompiler::emitTruth(size_t index, CondCode condition) {
    as_.mov(workspace(index), 0);
    as_.set(condition, workspace(index).r8());
    return workspace(index);
}

// Integers.

Gp ValueCompiler::emitPure(size_t index) {
    const Node& node = program_[index];
    if (isComparison(node.opcode))
        return emitTruth(index, emitTest(node, node.opcode));
    switch (node.opcode) {
    case Opcode::Get: as_.mov(workspace(index), stateWord(node)); return workspace(index);
    case Opcode::Add: return emitAdd(index);
    case Opcode::Sub: compared_ = {node.a, node.b}; return emitTwoAddress(index, Inst::kIdSub);
    case Opcode::SubOverflows: emitCompare(node); return emitTruth(index, CondCode::kO);
    case Opcode::Select: {
        const CondCode condition = emitTest(node, node.test);
        const Gp result = workspace(index, node.c);
        move(result, place(node.d));
        as_.cmov(condition, result, inRegister(node.c, ecx));
        return result;
    }
    case Opcode::Carry: {
        forgetFlags();
        const Gp sum = workspace(index, node.c);
        as_.lea(sum.r64(), ptr(inRegister(node.a, eax).r64(), inRegister(node.b, ecx).r64()));
        as_.add(sum.r64(), inRegister(node.c, ecx).r64());
        as_.shr(sum.r64(), 32);
        return sum;
    }
    default: forgetFlags(); return emitArithmetic(index);
    }
}

Gp ValueCompiler::emitArithmetic(size_t index) {
    const Node& node = program_[index];
    switch (node.opcode) {
    case Opcode::Mul: return emitTwoAddress(index, Inst::kIdImul);
    case Opcode::And: return emitLogic(index, Inst::kIdAnd);
    case Opcode::Or: return emitLogic(index, Inst::kIdOr);
    case Opcode::Xor: return emitLogic(index, Inst::kIdXor);
    case Opcode::ShiftLeft: return emitShift(index, Inst::kIdShl);
    case Opcode::ShiftRight: return emitShift(index, Inst::kIdShr);
    case Opcode::ShiftRightSigned: return emitShift(index, Inst::kIdSar);
    case Opcode::RotateRight: return emitShift(index, Inst::kIdRor);
    case Opcode::MulHighSigned: return emitMulHigh(node, Inst::kIdImul);
    case Opcode::MulHighUnsigned: return emitMulHigh(node, Inst::kIdMul);
    case Opcode::DivSigned:
    case Opcode::DivUnsigned: return emitDivide(node);
    case Opcode::LeadingZeros:
        if (asmjit::CpuInfo::host().features().x86().hasLZCNT()) {
            as_.lzcnt(eax, inRegister(node.a, eax));
            return eax;
        }
        as_.mov(ecx, 63);
        as_.bsr(eax, inRegister(node.a, eax));
        as_.cmovz(eax, ecx);
        as_.xor_(eax, 31);
        return eax;
    case Opcode::SwapBytes:
        move(eax, place(node.a));
        as_.bswap(eax);
        return eax;
    default: // AddOverflows
        move(eax, place(node.a));
        as_.emit(Inst::kIdAdd, eax, place(node.b));
        return emitTruth(index, CondCode::kO);
    }
}

Gp ValueCompiler::emitAdd(size_t index) {
    const Node& node = program_[index];
    const Gp base = inRegister(node.a, eax).r64();
    as_.lea(workspace(index), node.b.isConstant ? ptr(base, static_cast<int32_t>(node.b.number))
                                                : ptr(base, inRegister(node.b, ecx).r64()));
    return workspace(index);
}

Gp ValueCompiler::emitTwoAddress(size_t index, Inst::Id instruction) {
    const Node& node = program_[index];
    const bool swaps = instruction != Inst::kIdSub && place(node.b) == homeOf(index);
    const Operand second = swaps ? node.a : node.b;
    const Gp result = workspace(index, second);
    move(result, place(swaps ? node.b : node.a));
    as_.emit(instruction, result, place(second));
    return result;
}

/// These leave the host's flags as a comparison of the result with zero would.
Gp ValueCompiler::emitLogic(size_t index, Inst::Id instruction) {
    compared_ = {Operand{static_cast<uint32_t>(index), false}, Operand{0}};
    return emitTwoAddress(index, instruction);
}

Gp ValueCompiler::emitShift(size_t index, Inst::Id instruction) {
    const Node& node = program_[index];
    const Gp result = workspace(index);
    if (!node.b.isConstant)
        move(ecx, place(node.b));
    move(result, place(node.a));
    if (node.b.isConstant)
        as_.emit(instruction, result, asmjit::imm(node.b.number % 32));
    else
        as_.emit(instruction, result, cl);
    return result;
}

Gp ValueCompiler::emitMulHigh(const Node& node, Inst::Id instruction) {
    move(eax, place(node.a));
    as_.emit(instruction, edx, eax, inRegister(node.b, ecx));
    return edx;
}

Gp ValueCompiler::emitDivide(const Node& node) {
    const asmjit::Label done = as_.newLabel();
    move(ecx, place(node.b));
    as_.xor_(eax, eax);
    as_.test(ecx, ecx);
    as_.jz(done);
    move(eax, place(node.a));
    if (node.opcode == Opcode::DivSigned) {
        // In 64 bits, the most negative number over -1 does not trap.
        as_.movsxd(rax, eax);
        as_.movsxd(rcx, ecx);
        as_.cqo();
        as_.idiv(rcx);
        as_.mov(eax, eax);
    } else {
        as_.xor_(edx, edx);
        as_.div(ecx);
    }
    as_.bind(done);
    return eax;
}

// Floating point.

void ValueCompiler::loadFloat(const Xmm& to, Operand operand) {
    as_.emit(Inst::kIdMovd, to, operand.isConstant ? inRegister(operand, eax) : place(operand));
}

void ValueCompiler::emitHostFloat(const Node& node, const FloatLabels& labels) {
    as_.j(emitTest({.a = node.d}, Opcode::Equal), labels.unusual);
    forgetFlags();
    switch (node.operation) {
    case FloatOperation::Compare:
        loadFloat(xmm0, node.a);
        loadFloat(xmm1, node.b);
        as_.xor_(eax, eax);
        as_.xor_(ecx, ecx);
        as_.ucomiss(xmm0, xmm1);
        as_.jp(labels.unusual);
        as_.sete(al);
        as_.setb(cl);
        as_.lea(eax, ptr(rax, rcx, 1));
        break;
    case FloatOperation::FromSigned:
    case FloatOperation::FromUnsigned:
        move(eax, place(node.a));
        as_.xorps(xmm0, xmm0);
        as_.cvtsi2ss(xmm0, node.operation == FloatOperation::FromSigned ? Gp(eax) : Gp(rax));
        as_.movd(eax, xmm0);
        break;
    case FloatOperation::ToSigned:
        loadFloat(xmm0, node.a);
        as_.cvttss2si(eax, xmm0);
        as_.cmp(eax, 1); // Overflows for 0x80000000, the host's answer to all that does not fit.
        as_.jo(labels.unusual);
        break;
    case FloatOperation::ToUnsigned:
        loadFloat(xmm0, node.a);
        as_.cvttss2si(rax, xmm0);
        as_.mov(rcx, rax);
        as_.shr(rcx, 32);
        as_.jnz(labels.unusual);
        break;
    default: emitFloatArithmetic(node, labels);
    }
}

void ValueCompiler::emitFloatArithmetic(const Node& node, const FloatLabels& labels) {
    constexpr int32_t kExponentOne = 1 << 24; // Once the sign is shifted out.

    loadFloat(xmm0, node.a);
    if (node.operation != FloatOperation::SquareRoot)
        loadFloat(xmm1, node.b);
    switch (node.operation) {
    case FloatOperation::Add: as_.addss(xmm0, xmm1); break;
    case FloatOperation::Sub: as_.subss(xmm0, xmm1); break;
    case FloatOperation::Mul: as_.mulss(xmm0, xmm1); break;
    case FloatOperation::Div: as_.divss(xmm0, xmm1); break;
    case FloatOperation::SquareRoot: as_.sqrtss(xmm0, xmm0); break;
    default:
        if (!asmjit::CpuInfo::host().features().x86().hasFMA())
            as_.jmp(labels.unusual);
        loadFloat(xmm2, node.c);
        as_.vfmadd213ss(xmm0, xmm1, xmm2);
    }
    as_.movd(eax, xmm0);

    // A tiny sum is exact. Other results must have an exponent from 2 to 254.
    const bool isSum = node.operation <= FloatOperation::Sub;
    const int32_t lowest = isSum ? 0 : 2 * kExponentOne;
    as_.lea(ecx, ptr(rax, rax, 0, -lowest));
    as_.cmp(ecx, -kExponentOne - lowest);
    as_.jae(isSum ? labels.unusual : labels.tiny);
}

/// Silence is common in sound, so a zero that comes from a zero is let through.
void ValueCompiler::emitTinyFloat(const Node& node, const FloatLabels& labels) {
    constexpr int32_t kMagnitude = 0x7fffffff;

    as_.bind(labels.tiny);
    if (node.operation < FloatOperation::Mul || node.operation > FloatOperation::MulAdd)
        return;
    as_.test(eax, kMagnitude);
    as_.jnz(labels.unusual);
    as_.test(inRegister(node.a, ecx), kMagnitude);
    as_.jz(labels.done);
    if (node.operation == FloatOperation::Mul || node.operation == FloatOperation::MulAdd) {
        as_.test(inRegister(node.b, ecx), kMagnitude);
        as_.jz(labels.done);
    }
}

} // namespace tonebench::engine::x64
