#pragma once

#include "firmware/toolchain/compiler/back_end/back_end.h"
#include "firmware/toolchain/compiler/back_end/description.h"

#include <llvm/CodeGen/ISDOpcodes.h>
#include <llvm/CodeGen/TargetInstrInfo.h>
#include <llvm/CodeGen/TargetRegisterInfo.h>

#define GET_REGINFO_HEADER
#include "avr32_register-info.inc"
#define GET_INSTRINFO_HEADER
#include "avr32_instr-info.inc"

namespace llvm {

class FunctionPass;
class TargetLowering;

namespace Avr32 {

constexpr MCPhysReg kFramePointer = R7;

/// An instruction's TSFlags, as avr32.td sets them.
struct Traits {
    enum Unit { alu, loadWord, loadNarrow, multiplyHalf, multiplyWord, multiplyDouble, divide };

    explicit Traits(const MachineInstr& instruction) : bits(instruction.getDesc().TSFlags) {}
    Unit unit() const { return static_cast<Unit>(bits & 7); }
    bool keepsFlags() const { return (bits & 8) != 0; }
    /// Whether Z and N describe the result afterwards.
    bool testsResult() const { return (bits & 16) != 0; }

    uint64_t bits;
};

/// The last operands of SET_IF, MOVE_IF, ADD_IF and BRANCH_IF. `test` is the opcode that compares
/// `left` with `right`; CPC means CP and then CPC on the high words.
struct Comparison {
    enum Operand { condition, test, left, right, leftHigh, rightHigh, size };

    static unsigned start(const MachineInstr& instruction) {
        return instruction.getDesc().getNumOperands() - size;
    }
};

bool fitsPushm(unsigned list);

std::unique_ptr<TargetLowering> createLowering(const TargetMachine& machine,
                                               const TargetRegisterInfo& registers);
FunctionPass* createSelection(TargetMachine& machine, CodeGenOptLevel level);
FunctionPass* createFinishing();

} // namespace Avr32

/// The operations of the selection graph that LLVM does not have.
namespace Avr32Node {
enum : unsigned {
    call = ISD::BUILTIN_OP_END,
    tailCall,
    leave,
    leaveInterrupt,
    add64,     ///< (low, high, low, high) gives (low, high)
    sub64,     ///< The same.
    compare64, ///< (low, high, low, high, condition code) gives 0 or 1
};
} // namespace Avr32Node

class Avr32RegisterInfo final : public Avr32GenRegisterInfo {
public:
    Avr32RegisterInfo();

    const MCPhysReg* getCalleeSavedRegs(const MachineFunction* function) const override;
    const uint32_t* getCallPreservedMask(const MachineFunction&, CallingConv::ID) const override;
    BitVector getReservedRegs(const MachineFunction& function) const override;
    Register getFrameRegister(const MachineFunction& function) const override;
    bool eliminateFrameIndex(MachineBasicBlock::iterator user, int stackAdjustment,
                             unsigned operand, RegScavenger*) const override;
    bool getRegAllocationHints(Register value, ArrayRef<MCPhysReg> order,
                               SmallVectorImpl<MCPhysReg>& hints, const MachineFunction& function,
                               const VirtRegMap* assigned,
                               const LiveRegMatrix* matrix) const override;
    const TargetRegisterClass* getPointerRegClass(const MachineFunction&, unsigned) const override {
        return &Avr32::GPRRegClass;
    }
    bool requiresRegisterScavenging(const MachineFunction&) const override { return true; }
    bool requiresFrameIndexScavenging(const MachineFunction&) const override { return true; }
    bool useFPForScavengingIndex(const MachineFunction&) const override { return false; }
};

class Avr32InstrInfo final : public Avr32GenInstrInfo {
public:
    using Position = MachineBasicBlock::iterator;

    Avr32InstrInfo();

    void copyPhysReg(MachineBasicBlock& block, Position at, const DebugLoc& line, MCRegister to,
                     MCRegister from, bool kill) const override;
    void storeRegToStackSlot(MachineBasicBlock& block, Position at, Register from, bool kill,
                             int slot, const TargetRegisterClass* kind, const TargetRegisterInfo*,
                             Register) const override;
    void loadRegFromStackSlot(MachineBasicBlock& block, Position at, Register to, int slot,
                              const TargetRegisterClass* kind, const TargetRegisterInfo*,
                              Register) const override;
    Register isLoadFromStackSlot(const MachineInstr& instruction, int& slot) const override;
    Register isStoreToStackSlot(const MachineInstr& instruction, int& slot) const override;

    bool analyzeBranch(MachineBasicBlock& block, MachineBasicBlock*& taken,
                       MachineBasicBlock*& otherwise, SmallVectorImpl<MachineOperand>& comparison,
                       bool mayModify) const override;
    unsigned insertBranch(MachineBasicBlock& block, MachineBasicBlock* taken,
                          MachineBasicBlock* otherwise, ArrayRef<MachineOperand> comparison,
                          const DebugLoc& line, int*) const override;
    unsigned removeBranch(MachineBasicBlock& block, int*) const override;
    bool reverseBranchCondition(SmallVectorImpl<MachineOperand>& comparison) const override;

    MachineInstr* commuteInstructionImpl(MachineInstr& instruction, bool copy, unsigned first,
                                         unsigned second) const override;
};

} // namespace llvm
