#include "sim/cpu/engine/x64/block_compiler.h"

namespace tonebench::engine::x64 {
namespace {

using namespace x86;
using asmjit::Label;
using HostOperand = asmjit::Operand;

CondCode conditionOf(Opcode comparison) {
    switch (comparison) {
    case Opcode::Equal: return CondCode::kE;
    case Opcode::NotEqual: return CondCode::kNE;
    case Opcode::Below: return CondCode::kB;
    case Opcode::NotBelow: return CondCode::kAE;
    case Opcode::Less: return CondCode::kL;
    default: return CondCode::kGE;
    }
}

class BlockCompiler {
public:
    BlockCompiler(Runtime& runtime, asmjit::CodeHolder& code, const Program& program, Form form)
        : runtime_(runtime), progress_(runtime.core().progress()), as_(&code), program_(program),
          plan_(planBlock(program, form, kValueRegisters.size())), form_(form) {}

    void emitBlock() {
        as_.bind(start_);
        emitNodes(0, program_.size());
        for (const auto& emitColdPath : coldPaths_)
            emitColdPath();
    }

private:
    /// What the block has done but not yet written down.
    struct Position {
        Location location;
        uint32_t spent = 0;
        uint32_t instructions = 0; ///< Finished ones.
    };

    void emitNodes(size_t first, size_t end) {
        for (size_t index = first; index < end; ++index) {
            if (!plan_[index].needed)
                continue;
            const Node& node = program_[index];
            switch (node.opcode) {
            case Opcode::Begin: emitBegin(index); break;
            case Opcode::Spend: position_.spent += node.immediate; break;
            case Opcode::Set: emitSet(node); break;
            case Opcode::Load:
            case Opcode::Store: emitAccess(index); break;
            case Opcode::Call:
                emitCall(node, node.a, node.b, position_);
                keep(index, eax);
                break;
            case Opcode::StallIf: emitStallIf(node); break;
            case Opcode::If:
                emitIf(index);
                index = node.immediate - 1;
                break;
            case Opcode::Jump: emitJump(node); break;
            case Opcode::Resume:
                settle(position_.spent, position_.instructions + 1);
                as_.jmp(asmjit::imm(runtime_.routines().leave));
                break;
            default: keep(index, emitPure(index));
            }
        }
    }

    // Values.

    HostOperand homeOf(size_t index) const {
        if (plan_[index].home == NodePlan::kOnStack)
            return dword_ptr(rsp, static_cast<int32_t>(4 * index));
        return kValueRegisters[plan_[index].home];
    }

    HostOperand place(Operand operand) const {
        if (operand.isConstant)
            return asmjit::imm(static_cast<int32_t>(operand.number));
        return homeOf(operand.number);
    }

    void move(const HostOperand& to, const HostOperand& from) {
        if (to != from)
            as_.emit(Inst::kIdMov, to, from);
    }

    Gp inRegister(Operand operand, const Gp& scratch) {
        const HostOperand from = place(operand);
        if (from.isReg())
            return from.as<Gp>();
        move(scratch, from);
        return scratch;
    }

    /// Where to compute a node: its own register, unless that would spoil an operand read later.
    Gp workspace(size_t index, Operand readLater = {}) const {
        const HostOperand home = homeOf(index);
        return home.isReg() && home != place(readLater) ? home.as<Gp>() : Gp(eax);
    }

    void keep(size_t index, const Gp& result) { move(homeOf(index), result); }

    // Arithmetic. Each returns the register that holds the result.

    Gp emitPure(size_t index) {
        const Node& node = program_[index];
        switch (node.opcode) {
        case Opcode::Add: return emitAdd(index);
        case Opcode::Sub: return emitTwoAddress(index, Inst::kIdSub);
        case Opcode::Mul: return emitTwoAddress(index, Inst::kIdImul);
        case Opcode::And: return emitTwoAddress(index, Inst::kIdAnd);
        case Opcode::Or: return emitTwoAddress(index, Inst::kIdOr);
        case Opcode::Xor: return emitTwoAddress(index, Inst::kIdXor);
        case Opcode::ShiftLeft: return emitShift(index, Inst::kIdShl);
        case Opcode::ShiftRight: return emitShift(index, Inst::kIdShr);
        case Opcode::ShiftRightSigned: return emitShift(index, Inst::kIdSar);
        case Opcode::MulHighSigned: return emitMulHigh(node, Inst::kIdImul);
        case Opcode::MulHighUnsigned: return emitMulHigh(node, Inst::kIdMul);
        case Opcode::DivSigned:
        case Opcode::DivUnsigned: return emitDivide(node);
        case Opcode::LeadingZeros: return emitLeadingZeros(node);
        case Opcode::SwapBytes:
            move(eax, place(node.a));
            as_.bswap(eax);
            return eax;
        case Opcode::AddOverflows:
            move(eax, place(node.a));
            as_.emit(Inst::kIdAdd, eax, place(node.b));
            return emitTruth(index, CondCode::kO);
        case Opcode::SubOverflows: emitCompare(node); return emitTruth(index, CondCode::kO);
        case Opcode::Select:
            emitCompare(node);
            move(eax, place(node.d));
            as_.cmov(conditionOf(node.test), eax, inRegister(node.c, ecx));
            return eax;
        case Opcode::Get: as_.mov(workspace(index), stateWord(node)); return workspace(index);
        default: emitCompare(node); return emitTruth(index, conditionOf(node.opcode));
        }
    }

    Gp emitAdd(size_t index) {
        const Node& node = program_[index];
        const HostOperand a = place(node.a);
        const HostOperand b = place(node.b);
        if (!a.isReg() || b.isMem())
            return emitTwoAddress(index, Inst::kIdAdd);
        const Gp base = a.as<Gp>().r64();
        as_.lea(workspace(index), b.isReg() ? ptr(base, b.as<Gp>().r64())
                                            : ptr(base, static_cast<int32_t>(node.b.number)));
        return workspace(index);
    }

    Gp emitTwoAddress(size_t index, Inst::Id instruction) {
        const Node& node = program_[index];
        const Gp result = workspace(index, node.b);
        move(result, place(node.a));
        as_.emit(instruction, result, place(node.b));
        return result;
    }

    Gp emitShift(size_t index, Inst::Id instruction) {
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

    Gp emitMulHigh(const Node& node, Inst::Id instruction) {
        move(eax, place(node.a));
        as_.emit(instruction, edx, eax, inRegister(node.b, ecx));
        return edx;
    }

    Gp emitDivide(const Node& node) {
        const Label done = as_.newLabel();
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
        } else {
            as_.xor_(edx, edx);
            as_.div(ecx);
        }
        as_.bind(done);
        return eax;
    }

    Gp emitLeadingZeros(const Node& node) {
        as_.mov(ecx, 63);
        as_.bsr(eax, inRegister(node.a, eax));
        as_.cmovz(eax, ecx);
        as_.xor_(eax, 31);
        return eax;
    }

    void emitCompare(const Node& node) {
        as_.emit(Inst::kIdCmp, inRegister(node.a, eax), place(node.b));
    }

    Gp emitTruth(size_t index, CondCode condition) {
        as_.set(condition, al);
        as_.movzx(workspace(index), al);
        return workspace(index);
    }

    // State and memory.

    static Mem stateWord(const Node& node) {
        return dword_ptr(kState, static_cast<int32_t>(node.immediate));
    }

    void emitSet(const Node& node) {
        move(stateWord(node), node.a.isConstant ? place(node.a) : inRegister(node.a, eax));
    }

    void emitAccess(size_t index) {
        const Node& node = program_[index];
        const bool isLoad = node.opcode == Opcode::Load;
        const uint32_t size = sizeOf(node.immediate);
        const bool swaps = size > 1 && runtime_.core().system().bus().byteOrder() == ByteOrder::Big;
        const Label slow = as_.newLabel();
        const Label done = as_.newLabel();
        const Mem host = emitLookUp(node, slow);
        const Gp data = isLoad ? workspace(index) : swaps ? Gp(eax) : inRegister(node.b, eax);
        const auto swap = [&] {
            if (swaps && size == 4)
                as_.bswap(data);
            else if (swaps)
                as_.rol(data.r16(), 8);
        };

        if (isLoad) {
            as_.emit(size == 4 ? Inst::kIdMov : Inst::kIdMovzx, data, host);
            swap();
        } else {
            move(data, place(node.b));
            swap();
            as_.mov(host, size == 4 ? data : size == 2 ? Gp(data.r16()) : Gp(data.r8()));
        }
        as_.bind(done);
        if (isLoad)
            keep(index, data);

        coldPaths_.emplace_back([=, this, &node, position = position_] {
            as_.bind(slow);
            emitCall(node, node.a, node.b, position);
            if (isLoad)
                move(data, eax);
            as_.jmp(done);
        });
    }

    /// Returns the host memory, which uses rcx and rdx. A misaligned address misses.
    Mem emitLookUp(const Node& node, const Label& miss) {
        static_assert(sizeof(FastMap::Entry) == 16);
        const FastMap& map = runtime_.core().fastMap();
        const uint32_t size = sizeOf(node.immediate);
        const Gp address = inRegister(node.a, edx);
        const auto entryField = [&](size_t offset, uint32_t bytes) {
            Mem field = runtime_.stateField(map.entries(), bytes);
            field.addOffset(static_cast<int64_t>(offset));
            field.setIndex(rcx);
            return field;
        };

        as_.mov(ecx, address);
        as_.shr(ecx, map.pieceBits() - 4);
        as_.and_(ecx, (map.entryCount() - 1) << 4);
        as_.mov(eax, address);
        as_.and_(eax, static_cast<int32_t>(~lowMask(map.pieceBits()) | (size - 1)));
        if (node.opcode == Opcode::Store) {
            as_.or_(eax, runtime_.stateField(&map.storeTrap(), 4));
            as_.cmp(eax, entryField(offsetof(FastMap::Entry, writeTag), 4));
        } else {
            as_.cmp(eax, entryField(offsetof(FastMap::Entry, readTag), 4));
        }
        as_.jne(miss);
        as_.mov(rcx, entryField(offsetof(FastMap::Entry, hostMinusGuest), 8));
        return ptr(rcx, address.r64(), 0, 0, size);
    }

    // Control.

    void emitCall(const Node& node, Operand first, Operand second, const Position& position) {
        move(edx, place(first));
        move(ecx, place(second));
        as_.mov(rax,
                asmjit::imm(runtime_.keep({Core::helperOf(node), node.immediate, position.location,
                                           position.spent, position.instructions})));
        as_.call(asmjit::imm(runtime_.routines().callHelper));
    }

    void emitStallIf(const Node& node) {
        const Label stall = as_.newLabel();
        const Label done = as_.newLabel();
        emitCompare(node);
        as_.j(conditionOf(node.test), stall);
        as_.bind(done);
        coldPaths_.emplace_back([=, this, &node, position = position_] {
            as_.bind(stall);
            emitCall(node, node.c, node.d, position);
            as_.jmp(done);
        });
    }

    void emitBegin(size_t index) {
        const Node& node = program_[index];
        position_.location = {node.context, node.immediate};
        position_.instructions += index > 0 ? 1 : 0;
        if (!plan_[index].budgetCheck)
            return;
        const Label tooLittle = as_.newLabel();
        as_.cmp(kBudget, *plan_[index].budgetCheck);
        as_.jle(tooLittle);
        coldPaths_.emplace_back([=, this, position = position_] {
            as_.bind(tooLittle);
            settle(position.spent, position.instructions);
            as_.mov(rax, asmjit::imm(&runtime_.entryAt(position.location)));
            as_.jmp(asmjit::imm(runtime_.routines().goCarefully));
        });
    }

    void emitIf(size_t index) {
        const Node& node = program_[index];
        const Label otherwise = as_.newLabel();
        const Position before = position_;
        emitCompare(node);
        as_.j(conditionOf(opposite(node.test)), otherwise);
        emitNodes(index + 1, node.immediate);
        position_ = before;
        as_.bind(otherwise);
    }

    void emitJump(const Node& node) {
        settle(position_.spent, position_.instructions + 1);
        const Location target{node.context, node.a.number};
        if (!node.a.isConstant) {
            emitComputedJump(node);
        } else if (form_ == Form::Fast &&
                   target == Location{program_[0].context, program_[0].immediate}) {
            as_.jmp(start_);
        } else {
            as_.mov(rax, asmjit::imm(&runtime_.entryAt(target)));
            as_.jmp(qword_ptr(rax, offsetof(Entry, fast)));
        }
    }

    void emitComputedJump(const Node& node) {
        const Label miss = as_.newLabel();
        const Gp pc = inRegister(node.a, edx);
        as_.mov(ecx, pc);
        as_.shr(ecx, 1);
        as_.xor_(ecx, static_cast<int32_t>(Location::hashOfContext(node.context)));
        as_.and_(ecx, Runtime::kRecentEntries - 1);
        as_.mov(rax, asmjit::imm(runtime_.recentEntries()));
        as_.mov(rax, qword_ptr(rax, rcx, 3));
        as_.mov(rcx, node.context);
        as_.cmp(pc, dword_ptr(rax, offsetof(Entry, location.pc)));
        as_.jne(miss);
        as_.cmp(rcx, qword_ptr(rax, offsetof(Entry, location.context)));
        as_.jne(miss);
        as_.jmp(qword_ptr(rax, offsetof(Entry, fast)));

        as_.bind(miss);
        as_.mov(runtime_.stateField(&progress_.location.pc, 4), pc);
        as_.mov(runtime_.stateField(&progress_.location.context, 8), rcx);
        as_.jmp(asmjit::imm(runtime_.routines().leave));
    }

    void settle(uint32_t spent, uint32_t instructions) {
        if (spent != 0)
            as_.sub(kBudget, spent);
        if (instructions != 0)
            as_.add(runtime_.stateField(&progress_.instructions, 8), instructions);
    }

    Runtime& runtime_;
    const Progress& progress_;
    Assembler as_;
    const Program& program_;
    std::vector<NodePlan> plan_;
    Form form_;
    Label start_ = as_.newLabel();
    Position position_;
    std::vector<std::function<void()>> coldPaths_;
};

} // namespace

const void* compileBlock(Runtime& runtime, const Program& program, Form form) {
    asmjit::CodeHolder code;
    runtime.prepare(code);
    BlockCompiler(runtime, code, program, form).emitBlock();
    return runtime.install(code);
}

} // namespace tonebench::engine::x64
