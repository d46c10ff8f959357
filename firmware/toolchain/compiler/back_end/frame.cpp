// Registers and stack frames.

#include "firmware/toolchain/compiler/back_end/frame.h"

#include <llvm/CodeGen/MachineFrameInfo.h>
#include <llvm/CodeGen/MachineRegisterInfo.h>
#include <llvm/CodeGen/RegisterScavenging.h>
#include <llvm/CodeGen/TargetSubtargetInfo.h>
#include <llvm/CodeGen/VirtRegMap.h>
#include <llvm/IR/Function.h>

#define GET_REGINFO_TARGET_DESC
#include "avr32_register-info.inc"

namespace llvm {
namespace {

using namespace Avr32;
using Position = MachineBasicBlock::iterator;

bool isNaked(const MachineFunction& function) {
    return function.getFunction().hasFnAttribute(tonebench::compiler::kNakedMark);
}

/// Adds instructions before one place.
struct Inserter {
    MachineInstrBuilder operator()(unsigned opcode) const {
        const TargetInstrInfo& instructions = *block.getParent()->getSubtarget().getInstrInfo();
        return BuildMI(block, at, line, instructions.get(opcode)).setMIFlag(flag);
    }

    void moveStack(int64_t bytes) const {
        constexpr int64_t kLongestStep = (1 << 20) - 4;
        while (bytes != 0) {
            const int64_t step = std::clamp(bytes, -kLongestStep, kLongestStep);
            (*this)(ADDlong).addDef(SP).addReg(SP).addImm(step);
            bytes -= step;
        }
    }

    void transferSaved(unsigned grouped, unsigned single, unsigned state) const {
        const MachineFunction& function = *block.getParent();
        const auto& saved = function.getFrameInfo().getCalleeSavedInfo();
        unsigned list = 0;
        for (const CalleeSavedInfo& entry : saved)
            list |=
                1U << function.getSubtarget().getRegisterInfo()->getEncodingValue(entry.getReg());
        if (list == 0)
            return;
        const MachineInstrBuilder transfer =
            (*this)(fitsPushm(list) ? grouped : single).addImm(list);
        for (const CalleeSavedInfo& entry : saved)
            transfer.addReg(entry.getReg(), state);
    }

    MachineBasicBlock& block;
    Position at;
    DebugLoc line;
    MachineInstr::MIFlag flag = MachineInstr::NoFlags;
};

int64_t localBytes(const MachineFunction& function) {
    const MachineFrameInfo& frame = function.getFrameInfo();
    return frame.getStackSize() - 4 * frame.getCalleeSavedInfo().size();
}

bool hasTwoByteForm(unsigned opcode) {
    return is_contained({ADD, SUB, AND, OR, EOR, MUL, ADDk, LSLk, LSRk, ASRk}, opcode);
}

} // namespace

bool Avr32::fitsPushm(unsigned list) {
    return all_of(kListGroups, [list](unsigned group) {
        return (list & group) == 0 || (list & group) == group;
    });
}

Avr32RegisterInfo::Avr32RegisterInfo() : Avr32GenRegisterInfo(LR) {}

const MCPhysReg* Avr32RegisterInfo::getCalleeSavedRegs(const MachineFunction* function) const {
    const StringRef shadowed = function->getFunction()
                                   .getFnAttribute(tonebench::compiler::kInterruptMark)
                                   .getValueAsString();
    if (isNaked(*function) || shadowed == "full")
        return Nothing_SaveList;
    if (shadowed == "half")
        return HalfShadowed_SaveList;
    return shadowed.empty() ? Ordinary_SaveList : NoneShadowed_SaveList;
}

const uint32_t* Avr32RegisterInfo::getCallPreservedMask(const MachineFunction&,
                                                        CallingConv::ID) const {
    return HalfShadowed_RegMask; // r0 to r7
}

BitVector Avr32RegisterInfo::getReservedRegs(const MachineFunction& function) const {
    BitVector reserved(getNumRegs());
    markSuperRegs(reserved, SP);
    markSuperRegs(reserved, getFrameRegister(function));
    return reserved;
}

Register Avr32RegisterInfo::getFrameRegister(const MachineFunction& function) const {
    return getFrameLowering(function)->hasFP(function) ? kFramePointer : MCPhysReg{SP};
}

bool Avr32RegisterInfo::eliminateFrameIndex(Position user, int, unsigned operand,
                                            RegScavenger*) const {
    MachineFunction& function = *user->getMF();
    MachineOperand& base = user->getOperand(operand);
    MachineOperand& displacement = user->getOperand(operand + 1);
    Register frame;
    const int64_t offset = getFrameLowering(function)
                               ->getFrameIndexReference(function, base.getIndex(), frame)
                               .getFixed() +
                           displacement.getImm();
    base.ChangeToRegister(frame, false);
    if (isInt<16>(offset)) {
        displacement.setImm(offset);
        return false;
    }
    const Register index = function.getRegInfo().createVirtualRegister(&GPRRegClass);
    const Inserter add{*user->getParent(), user, user->getDebugLoc()};
    add(MOVlong).addDef(index).addImm(offset).addImm(offset);
    displacement.ChangeToRegister(index, false, false, true);
    if (user->getOpcode() == ADDk)
        user->setDesc(function.getSubtarget().getInstrInfo()->get(ADD));
    return false;
}

bool Avr32RegisterInfo::getRegAllocationHints(Register value, ArrayRef<MCPhysReg> order,
                                              SmallVectorImpl<MCPhysReg>& hints,
                                              const MachineFunction& function,
                                              const VirtRegMap* assigned,
                                              const LiveRegMatrix* matrix) const {
    TargetRegisterInfo::getRegAllocationHints(value, order, hints, function, assigned, matrix);
    if (assigned == nullptr)
        return false;
    for (const MachineOperand& use : function.getRegInfo().reg_nodbg_operands(value)) {
        if (!hasTwoByteForm(use.getParent()->getOpcode()))
            continue;
        const MachineOperand& partner = use.getParent()->getOperand(use.isDef() ? 1 : 0);
        if (!partner.isReg())
            continue;
        const Register other = partner.getReg();
        const MCPhysReg hint = other.isVirtual() ? assigned->getPhys(other).id() : other.id();
        if (is_contained(order, hint) && !is_contained(hints, hint))
            hints.push_back(hint);
    }
    return false;
}

bool Avr32FrameLowering::hasFP(const MachineFunction& function) const {
    const MachineFrameInfo& frame = function.getFrameInfo();
    return !isNaked(function) &&
           (frame.hasVarSizedObjects() || frame.isFrameAddressTaken() ||
            function.getFunction().getFnAttribute("frame-pointer").getValueAsString() == "all");
}

bool Avr32FrameLowering::hasReservedCallFrame(const MachineFunction& function) const {
    return !function.getFrameInfo().hasVarSizedObjects();
}

void Avr32FrameLowering::determineCalleeSaves(MachineFunction& function, BitVector& saved,
                                              RegScavenger* scavenger) const {
    TargetFrameLowering::determineCalleeSaves(function, saved, scavenger);
    if (hasFP(function)) {
        saved.set(kFramePointer);
        saved.set(LR);
    }
    // Reaching far into a frame takes a register, which may have to be put somewhere meanwhile.
    MachineFrameInfo& frame = function.getFrameInfo();
    int64_t reach = frame.estimateStackSize(function);
    for (int argument = frame.getObjectIndexBegin(); argument < 0; ++argument)
        reach += frame.getObjectSize(argument);
    if (scavenger != nullptr && !isInt<15>(reach))
        scavenger->addScavengingFrameIndex(frame.CreateStackObject(4, Align(4), false));
}

void Avr32FrameLowering::emitPrologue(MachineFunction& function, MachineBasicBlock& block) const {
    if (isNaked(function))
        return;
    const Inserter add{block, block.begin(), {}, MachineInstr::FrameSetup};
    for (const CalleeSavedInfo& entry : function.getFrameInfo().getCalleeSavedInfo())
        if (!block.isLiveIn(entry.getReg()))
            block.addLiveIn(entry.getReg());
    add.transferSaved(PUSHM, STM, RegState::Implicit);
    add.moveStack(-localBytes(function));
    if (hasFP(function))
        add(MOV).addDef(kFramePointer).addReg(SP);
}

void Avr32FrameLowering::emitEpilogue(MachineFunction& function, MachineBasicBlock& block) const {
    if (isNaked(function))
        return;
    const Position end = block.getFirstTerminator();
    const Inserter add{block, end, block.findDebugLoc(end), MachineInstr::FrameDestroy};
    if (function.getFrameInfo().hasVarSizedObjects())
        add(MOV).addDef(SP).addReg(kFramePointer);
    add.moveStack(localBytes(function));
    add.transferSaved(POPM, LDM, RegState::ImplicitDefine);
}

Position Avr32FrameLowering::eliminateCallFramePseudoInstr(MachineFunction& function,
                                                           MachineBasicBlock& block,
                                                           Position at) const {
    if (!hasReservedCallFrame(function)) {
        const int64_t bytes = at->getOperand(0).getImm();
        Inserter{block, at, at->getDebugLoc()}.moveStack(at->getOpcode() == CALL_START ? -bytes
                                                                                       : bytes);
    }
    return block.erase(at);
}

} // namespace llvm
