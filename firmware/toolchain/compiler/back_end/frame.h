#pragma once

#include "firmware/toolchain/compiler/back_end/target.h"

#include <llvm/CodeGen/TargetFrameLowering.h>

namespace llvm {

/// From the top: arguments, saved registers, locals, and the arguments of calls. Where there is a
/// frame pointer, it keeps the value that the stack pointer has after the prologue.
class Avr32FrameLowering final : public TargetFrameLowering {
public:
    using Position = MachineBasicBlock::iterator;

    Avr32FrameLowering() : TargetFrameLowering(StackGrowsDown, Align(4), 0, Align(4), false) {}

    bool hasFP(const MachineFunction& function) const override;
    bool hasReservedCallFrame(const MachineFunction& function) const override;
    bool enableShrinkWrapping(const MachineFunction&) const override { return true; }
    void determineCalleeSaves(MachineFunction& function, BitVector& saved,
                              RegScavenger* scavenger) const override;
    void emitPrologue(MachineFunction& function, MachineBasicBlock& block) const override;
    void emitEpilogue(MachineFunction& function, MachineBasicBlock& block) const override;
    Position eliminateCallFramePseudoInstr(MachineFunction& function, MachineBasicBlock& block,
                                           Position at) const override;

    // The prologue and the epilogue do these.
    bool spillCalleeSavedRegisters(MachineBasicBlock&, Position, ArrayRef<CalleeSavedInfo>,
                                   const TargetRegisterInfo*) const override {
        return true;
    }
    bool restoreCalleeSavedRegisters(MachineBasicBlock&, Position, MutableArrayRef<CalleeSavedInfo>,
                                     const TargetRegisterInfo*) const override {
        return true;
    }
};

} // namespace llvm
