// The last pass. It takes comparisons out of their users, drops those whose answer is in the flags
// already, and joins instructions that the machine can do as one.

#include "firmware/toolchain/compiler/back_end/target.h"

#include <llvm/CodeGen/MachineFunctionPass.h>
#include <llvm/CodeGen/TargetSubtargetInfo.h>
#include <llvm/IR/Function.h>

namespace llvm {
namespace {

using namespace Avr32;

MachineInstr* previous(MachineInstr& instruction) {
    MachineInstr* found = instruction.getPrevNode();
    while (found != nullptr && found->isMetaInstruction())
        found = found->getPrevNode();
    return found;
}

bool is(const MachineInstr* instruction, unsigned opcode) {
    return instruction != nullptr && instruction->getOpcode() == opcode;
}

/// Whether an instruction puts in r12 what a return could put there itself.
bool setsResult(const MachineInstr* move) {
    if ((!is(move, MOV) && !is(move, MOVk)) || move->getOperand(0).getReg() != R12)
        return false;
    const MachineOperand& value = move->getOperand(1);
    return value.isImm() ? std::abs(value.getImm()) <= 1
                         : value.getReg() != LR && value.getReg() != SP;
}

class Finishing final : public MachineFunctionPass {
public:
    Finishing() : MachineFunctionPass(id_) {}
    StringRef getPassName() const override { return "AVR32 finishing"; }

    bool runOnMachineFunction(MachineFunction& function) override {
        instructions_ = function.getSubtarget().getInstrInfo();
        registers_ = function.getSubtarget().getRegisterInfo();
        const bool naked = function.getFunction().hasFnAttribute(tonebench::compiler::kNakedMark);
        if (!naked)
            for (MachineBasicBlock& block : function)
                copyReturn(block);
        for (MachineBasicBlock& block : function)
            for (MachineInstr& instruction : make_early_inc_range(block))
                switch (instruction.getOpcode()) {
                case LDW: joinWords(instruction, LDD); break;
                case STW: joinWords(instruction, STD); break;
                case SET_IF: separate(instruction, SRcond); break;
                case MOVE_IF: separate(instruction, MOVcond); break;
                case ADD_IF: separate(instruction, ADDcond); break;
                case BRANCH_IF: separate(instruction, BRcond); break;
                case RET:
                case RETE: naked ? instruction.eraseFromParent() : joinReturn(instruction); break;
                default: break;
                }
        for (MachineBasicBlock& block : function) {
            fallThrough(block);
            returnAtOnce(block);
        }
        return true;
    }

private:
    MachineInstrBuilder insert(MachineInstr& before, unsigned opcode) const {
        return BuildMI(*before.getParent(), before, before.getDebugLoc(),
                       instructions_->get(opcode))
            .setMIFlags(before.getFlags());
    }

    static bool isPlainWord(const MachineInstr& access) {
        return access.getOperand(2).isImm() && access.hasOneMemOperand() &&
               !access.hasOrderedMemoryRef() && access.memoperands().front()->getAlign() >= 4;
    }

    /// Makes ld.d or st.d of this access and a nearby earlier one, in the place of this one.
    void joinWords(MachineInstr& second, unsigned opcode) const {
        constexpr unsigned kWindow = 4;
        if (!isPlainWord(second))
            return;
        const Register word = second.getOperand(0).getReg();
        const Register base = second.getOperand(1).getReg();
        const bool isHigh = registers_->getEncodingValue(word) % 2 != 0;
        const MCRegister pair =
            registers_->getMatchingSuperReg(word, isHigh ? high : low, &PairRegClass);
        if (!pair)
            return;
        const Register other = registers_->getSubReg(pair, isHigh ? low : high);
        const int64_t offset = second.getOperand(2).getImm();
        MachineInstr* first = previous(second);
        for (unsigned n = 0; n < kWindow && first != nullptr; ++n, first = previous(*first)) {
            if (first->modifiesRegister(base, registers_))
                return;
            if (is(first, second.getOpcode()) && isPlainWord(*first) &&
                first->getOperand(0).getReg() == other && first->getOperand(1).getReg() == base &&
                first->getOperand(2).getImm() == offset + (isHigh ? 4 : -4)) {
                insert(second, opcode)
                    .addReg(pair, getDefRegState(opcode == LDD))
                    .addReg(base)
                    .addImm(isHigh ? offset : offset - 4)
                    .addImm(0);
                first->eraseFromParent();
                second.eraseFromParent();
                return;
            }
            if (first->isCall() || first->isInlineAsm() || first->hasUnmodeledSideEffects() ||
                first->mayStore() || (opcode == STD && first->mayLoad()) ||
                first->modifiesRegister(other, registers_) ||
                (opcode == LDD && first->readsRegister(other, registers_)))
                return;
        }
    }

    /// The instruction whose flags reach `user`, if `left` and `right` have not changed since.
    MachineInstr* flagSource(MachineInstr& user, Register left, const MachineOperand& right) const {
        constexpr unsigned kMostBlocks = 4;
        MachineBasicBlock* block = user.getParent();
        MachineBasicBlock::reverse_iterator at =
            std::next(MachineBasicBlock::reverse_iterator(user));
        for (unsigned n = 0; n < kMostBlocks; ++n) {
            for (; at != block->rend(); ++at) {
                if (!at->isMetaInstruction() && !Traits(*at).keepsFlags())
                    return &*at;
                if (at->modifiesRegister(left, registers_) ||
                    (right.isReg() && at->modifiesRegister(right.getReg(), registers_)))
                    return nullptr;
            }
            if (block->pred_size() != 1 || block->isEntryBlock() || block->hasAddressTaken() ||
                block->isInlineAsmBrIndirectTarget())
                return nullptr;
            block = *block->pred_begin();
            at = block->rbegin();
        }
        return nullptr;
    }

    /// Sets the flags for an instruction, unless they are set, and returns the condition to use.
    Condition compare(MachineInstr& user) const {
        const MachineOperand* operands = &user.getOperand(Comparison::start(user));
        const auto condition = static_cast<Condition>(operands[Comparison::condition].getImm());
        const unsigned test = operands[Comparison::test].getImm();
        const MachineOperand& left = operands[Comparison::left];
        const MachineOperand& right = operands[Comparison::right];
        if (test == CPC) {
            insert(user, CP).add(left).add(right);
            if (operands[Comparison::rightHigh].isImm())
                insert(user, CPCzero).add(operands[Comparison::leftHigh]);
            else
                insert(user, CPC)
                    .add(operands[Comparison::leftHigh])
                    .add(operands[Comparison::rightHigh]);
            return condition;
        }
        if (const MachineInstr* source = flagSource(user, left.getReg(), right)) {
            if (is(source, test) && source->getOperand(0).isIdenticalTo(left) &&
                source->getOperand(1).isIdenticalTo(right))
                return condition;
            if (test == CP && right.isImm() && right.getImm() == 0 &&
                Traits(*source).testsResult() && source->getOperand(0).getReg() == left.getReg()) {
                if (condition == eq || condition == ne)
                    return condition;
                if (condition == lt || condition == ge)
                    return condition == lt ? mi : pl;
            }
        }
        insert(user, test).add(left).add(right);
        return condition;
    }

    void separate(MachineInstr& joined, unsigned opcode) const {
        const Condition condition = compare(joined);
        const MachineInstrBuilder alone = insert(joined, opcode).add(joined.getOperand(0));
        if (opcode == MOVcond || opcode == ADDcond)
            alone.add(joined.getOperand(2));
        alone.addImm(condition);
        if (opcode == MOVcond || opcode == ADDcond)
            alone.addReg(joined.getOperand(0).getReg(), RegState::Implicit);
        joined.eraseFromParent();
    }

    /// Gives an epilogue that only leads to a return one of its own, to be joined with.
    void copyReturn(MachineBasicBlock& block) const {
        const auto last = block.getLastNonDebugInstr();
        if (last == block.end() || block.succ_size() != 1 ||
            (!is(&*last, POPM) && !is(&*last, LDM)))
            return;
        MachineBasicBlock& next = **block.succ_begin();
        if (const auto first = next.getFirstNonDebugInstr();
            first != next.end() && is(&*first, RET))
            BuildMI(&block, first->getDebugLoc(), instructions_->get(RET));
    }

    /// A return can pop its address with the other registers, and can set the result.
    void joinReturn(MachineInstr& exit) const {
        MachineInstr* last = previous(exit);
        if (is(&exit, RETE))
            return;
        if (setsResult(last)) {
            insert(exit, RETcond).add(last->getOperand(1)).addImm(always);
            last->eraseFromParent();
            exit.eraseFromParent();
        } else if ((is(last, POPM) || is(last, LDM)) &&
                   (last->getOperand(0).getImm() & kLinkBit) != 0) {
            const int64_t list = last->getOperand(0).getImm() ^ kLinkBit ^ kPcBit;
            MachineInstr* move = previous(*last);
            if (setsResult(move) && is(move, MOVk)) {
                insert(exit, is(last, POPM) ? POPMresult : LDMresult)
                    .addImm(list)
                    .add(move->getOperand(1));
                move->eraseFromParent();
            } else {
                insert(exit, last->getOpcode()).addImm(list);
            }
            last->eraseFromParent();
            exit.eraseFromParent();
        }
    }

    /// Without optimization, LLVM leaves jumps to the very next block.
    static void fallThrough(MachineBasicBlock& block) {
        const auto last = block.getLastNonDebugInstr();
        if (last == block.end() || !is(&*last, RJMP))
            return;
        MachineBasicBlock* target = last->getOperand(0).getMBB();
        MachineInstr* branch = previous(*last);
        if (is(branch, BRcond) && block.isLayoutSuccessor(branch->getOperand(0).getMBB())) {
            branch->getOperand(0).setMBB(target);
            branch->getOperand(1).setImm(opposite(branch->getOperand(1).getImm()));
        } else if (!block.isLayoutSuccessor(target)) {
            return;
        }
        last->eraseFromParent();
    }

    /// What a block returns, if that is all that it does.
    static std::optional<MachineOperand> onlyReturns(MachineBasicBlock& block) {
        const auto first = block.getFirstNonDebugInstr();
        if (first != block.end() && is(&*first, RET))
            return MachineOperand::CreateReg(R12, false);
        if (first != block.end() && is(&*first, RETcond) && first->getOperand(1).getImm() == always)
            return first->getOperand(0);
        return std::nullopt;
    }

    /// Turns jumps to a return into returns.
    void returnAtOnce(MachineBasicBlock& block) const {
        for (MachineInstr& jump : make_early_inc_range(block)) {
            if (!is(&jump, RJMP) && !is(&jump, BRcond))
                continue;
            if (const auto result = onlyReturns(*jump.getOperand(0).getMBB())) {
                insert(jump, RETcond)
                    .add(*result)
                    .addImm(is(&jump, RJMP) ? int64_t{always} : jump.getOperand(1).getImm());
                jump.eraseFromParent();
            }
        }
    }

    static inline char id_ = 0;
    const TargetInstrInfo* instructions_ = nullptr;
    const TargetRegisterInfo* registers_ = nullptr;
};

} // namespace

FunctionPass* Avr32::createFinishing() {
    return new Finishing;
}

} // namespace llvm
