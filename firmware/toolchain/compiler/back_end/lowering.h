#pragma once

#include "firmware/toolchain/compiler/back_end/target.h"

#include <llvm/CodeGen/SelectionDAG.h>
#include <llvm/CodeGen/TargetLowering.h>

namespace llvm {

namespace Avr32 {
/// Two words in an even register and the next.
SDValue makePair(SelectionDAG& graph, const SDLoc& at, SDValue lower, SDValue upper);
} // namespace Avr32

/// The part of lowering that is GNU's calling convention.
class Avr32Calls : public TargetLowering {
public:
    using TargetLowering::TargetLowering;

    SDValue LowerFormalArguments(SDValue chain, CallingConv::ID, bool variadic,
                                 const SmallVectorImpl<ISD::InputArg>& parts, const SDLoc& at,
                                 SelectionDAG& graph,
                                 SmallVectorImpl<SDValue>& values) const override;
    SDValue LowerCall(CallLoweringInfo& call, SmallVectorImpl<SDValue>& results) const override;
    SDValue LowerReturn(SDValue chain, CallingConv::ID, bool,
                        const SmallVectorImpl<ISD::OutputArg>&,
                        const SmallVectorImpl<SDValue>& values, const SDLoc& at,
                        SelectionDAG& graph) const override;
    bool CanLowerReturn(CallingConv::ID, MachineFunction&, bool,
                        const SmallVectorImpl<ISD::OutputArg>& parts, LLVMContext&) const override {
        return parts.size() <= 2;
    }
    bool mayBeEmittedAsTailCall(const CallInst* call) const override { return call->isTailCall(); }

protected:
    static SDValue lowerVaStart(SDValue start, SelectionDAG& graph);
};

} // namespace llvm
