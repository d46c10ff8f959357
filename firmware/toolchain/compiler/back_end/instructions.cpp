// What LLVM's passes need to know about instructions.

#include "firmware/toolchain/compiler/back_end/target.h"

#include <llvm/CodeGen/MachineFrameInfo.h>
#include <llvm/CodeGen/TargetSubtargetInfo.h>

#define GET_INSTRINFO_CTOR_DTOR
#include "avr32_instr-info.inc"

namespace llvm {
namespace {

using namespace Avr32;

void addSlot(const MachineInstrBuilder& access, int slot, MachineMemOperand::Flags direction) {
    MachineFunction& function = *access->getMF();
    const MachineFrameInfo& frame = function.getFrameInfo();
    access.addFrameIndex(slot).addImm(0).addImm(0).addMemOperand(
        function.getMachineMemOperand(MachinePointerInfo::getFixedStack(function, slot), direction,
                                      frame.getObjectSize(slot), frame.getObjectAlign(slot)));
}

Register slotAccess(const MachineInstr& access, unsigned opcode, int& slot) {
    if (access.getOpcode() != opcode || !access.getOperand(1).isFI() ||
        access.getOperand(2).getImm() != 0 || access.getOperand(0).getSubReg() != 0)
        return {};
    slot = access.getOperand(1).getIndex();
    return access.getOperand(0).getReg();
}

void invert(MachineOperand& condition) {
    condition.setImm(opposite(condition.getImm()));
}

} // namespace

Avr32InstrInfo::Avr32InstrInfo() : Avr32GenInstrInfo(CALL_START, CALL_END) {}

void Avr32InstrInfo::copyPhysReg(MachineBasicBlock& block, Position at, const DebugLoc& line,
                                 MCRegister to, MCRegister from, bool kill) const {
    if (!PairRegClass.contains(to)) {
        BuildMI(block, at, line, get(MOV), to).addReg(from, getKillRegState(kill));
        return;
    }
    const TargetRegisterInfo& registers = *block.getParent()->getSubtarget().getRegisterInfo();
    for (const unsigned word : {low, high})
        copyPhysReg(block, at, line, registers.getSubReg(to, word), registers.getSubReg(from, word),
                    kill);
}

void Avr32InstrInfo::storeRegToStackSlot(MachineBasicBlock& block, Position at, Register from,
                                         bool kill, int slot, const TargetRegisterClass* kind,
                                         const TargetRegisterInfo*, Register) const {
    addSlot(BuildMI(block, at, {}, get(PairRegClass.hasSubClassEq(kind) ? STD : STW))
                .addReg(from, getKillRegState(kill)),
            slot, MachineMemOperand::MOStore);
}

void Avr32InstrInfo::loadRegFromStackSlot(MachineBasicBlock& block, Position at, Register to,
                                          int slot, const TargetRegisterClass* kind,
                                          const TargetRegisterInfo*, Register) const {
    addSlot(BuildMI(block, at, DebugLoc(), get(PairRegClass.hasSubClassEq(kind) ? LDD : LDW), to),
            slot, MachineMemOperand::MOLoad);
}

Register Avr32InstrInfo::isLoadFromStackSlot(const MachineInstr& instruction, int& slot) const {
    return slotAccess(instruction, LDW, slot);
}

Register Avr32InstrInfo::isStoreToStackSlot(const MachineInstr& instruction, int& slot) const {
    return slotAccess(instruction, STW, slot);
}

bool Avr32InstrInfo::analyzeBranch(MachineBasicBlock& block, MachineBasicBlock*& taken,
                                   MachineBasicBlock*& otherwise,
                                   SmallVectorImpl<MachineOperand>& comparison, bool) const {
    taken = otherwise = nullptr;
    bool ended = false;
    for (const MachineInstr& branch : block.terminators()) {
        if (branch.isDebugInstr())
            continue;
        if (!ended && branch.getOpcode() == RJMP) {
            (taken == nullptr ? taken : otherwise) = branch.getOperand(0).getMBB();
            ended = true;
        } else if (taken == nullptr && branch.getOpcode() == BRANCH_IF) {
            taken = branch.getOperand(0).getMBB();
            comparison.assign(branch.operands_begin() + 1,
                              branch.operands_begin() + 1 + Comparison::size);
        } else {
            return true;
        }
    }
    return false;
}

unsigned Avr32InstrInfo::insertBranch(MachineBasicBlock& block, MachineBasicBlock* taken,
                                      MachineBasicBlock* otherwise,
                                      ArrayRef<MachineOperand> comparison, const DebugLoc& line,
                                      int*) const {
    BuildMI(&block, line, get(comparison.empty() ? RJMP : BRANCH_IF)).addMBB(taken).add(comparison);
    if (otherwise == nullptr)
        return 1;
    BuildMI(&block, line, get(RJMP)).addMBB(otherwise);
    return 2;
}

unsigned Avr32InstrInfo::removeBranch(MachineBasicBlock& block, int*) const {
    unsigned removed = 0;
    for (MachineInstr& branch : make_early_inc_range(block.terminators()))
        if (branch.getOpcode() == RJMP || branch.getOpcode() == BRANCH_IF) {
            branch.eraseFromParent();
            ++removed;
        }
    return removed;
}

bool Avr32InstrInfo::reverseBranchCondition(SmallVectorImpl<MachineOperand>& comparison) const {
    invert(comparison[Comparison::condition]);
    return false;
}

MachineInstr* Avr32InstrInfo::commuteInstructionImpl(MachineInstr& instruction, bool copy,
                                                     unsigned first, unsigned second) const {
    MachineInstr* swapped =
        TargetInstrInfo::commuteInstructionImpl(instruction, copy, first, second);
    if (swapped != nullptr && swapped->getOpcode() == MOVE_IF)
        invert(swapped->getOperand(Comparison::start(*swapped) + Comparison::condition));
    return swapped;
}

} // namespace llvm
