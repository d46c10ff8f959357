// Arguments and results. Structures that travel in registers are integers by now; see
// conventions.cpp.

#include "firmware/toolchain/compiler/back_end/lowering.h"

#include <llvm/CodeGen/MachineFrameInfo.h>
#include <llvm/CodeGen/TargetSubtargetInfo.h>

namespace llvm {
namespace {

using namespace Avr32;

/// A register, or failing that an offset among the arguments on the stack.
struct Place {
    MCPhysReg reg = 0;
    unsigned offset = 0;
};

struct Layout {
    SmallVector<Place> places;
    unsigned stackBytes = 0;
};

bool isNamed(const ISD::InputArg&) {
    return true;
}

bool isNamed(const ISD::OutputArg& part) {
    return part.IsFixed;
}

/// A word takes the first free register from r12 down to r8. Two words take r11:r10 or r9:r8.
/// All else, and all that `...` stands for, goes on the stack.
template <typename Part>
Layout layOut(const SmallVectorImpl<Part>& parts) {
    static constexpr MCPhysReg kRegisters[] = {R12, R11, R10, R9, R8};
    Layout layout;
    unsigned used = 0;
    for (size_t n = 0; n < parts.size();) {
        const ISD::ArgFlagsTy flags = parts[n].Flags;
        const unsigned words = flags.isSplit() && parts[n + 1].Flags.isSplitEnd() ? 2 : 1;
        const unsigned mask = (1U << words) - 1;
        unsigned first = isNamed(parts[n]) && !flags.isByVal() ? words - 1 : std::size(kRegisters);
        while (first < std::size(kRegisters) && (used & mask << first) != 0)
            first += words;
        for (unsigned word = 0; word < words; ++word, ++n)
            if (first < std::size(kRegisters)) {
                layout.places.push_back({kRegisters[first + word]});
                used |= mask << first;
            } else {
                layout.places.push_back({0, layout.stackBytes});
                layout.stackBytes += flags.isByVal() ? alignTo(flags.getByValSize(), 4) : 4;
            }
    }
    return layout;
}

MCPhysReg resultRegister(size_t part, size_t parts) {
    if (parts == 1)
        return R12;
    return part == 0 ? R11 : R10;
}

bool isInterruptHandler(const SelectionDAG& graph) {
    return graph.getMachineFunction().getFunction().hasFnAttribute(
        tonebench::compiler::kInterruptMark);
}

SDValue copyStructure(SelectionDAG& graph, const SDLoc& at, SDValue chain, SDValue to, SDValue from,
                      ISD::ArgFlagsTy flags) {
    constexpr unsigned kLongestUnrolled = 64;
    unsigned size = flags.getByValSize();
    if (size > kLongestUnrolled) {
        const unsigned looped = alignDown(size, 4);
        const SDValue count = graph.getConstant(looped, at, MVT::i32);
        chain = SDValue(graph.getMachineNode(COPYWORDS, at, MVT::i32, MVT::i32, MVT::Other,
                                             {count, to, from, chain}),
                        2);
        to = graph.getMemBasePlusOffset(to, count, at);
        from = graph.getMemBasePlusOffset(from, count, at);
        size -= looped;
    }
    return graph.getMemcpy(chain, at, to, from, graph.getConstant(size, at, MVT::i32),
                           std::min(flags.getNonZeroByValAlign(), Align(4)), false, true, nullptr,
                           false, MachinePointerInfo(), MachinePointerInfo());
}

/// The callee as a symbol, if `rcall` is sure to reach it. A function with a section of its own
/// may well be in another memory.
SDValue nearSymbol(SDValue callee, SelectionDAG& graph, const SDLoc& at) {
    const StringRef here = graph.getMachineFunction().getFunction().getSection();
    const auto isCode = [](StringRef section) {
        return section.empty() || section.starts_with(".text");
    };
    if (const auto* global = dyn_cast<GlobalAddressSDNode>(callee)) {
        const StringRef there = global->getGlobal()->getSection();
        if (global->getGlobal()->getValueType()->isFunctionTy() &&
            (here == there || (isCode(here) && isCode(there))))
            return graph.getTargetGlobalAddress(global->getGlobal(), at, MVT::i32,
                                                global->getOffset());
    } else if (const auto* helper = dyn_cast<ExternalSymbolSDNode>(callee);
               helper != nullptr && isCode(here)) {
        return graph.getTargetExternalSymbol(helper->getSymbol(), MVT::i32);
    }
    return {};
}

} // namespace

SDValue Avr32Calls::LowerFormalArguments(SDValue chain, CallingConv::ID, bool variadic,
                                         const SmallVectorImpl<ISD::InputArg>& parts,
                                         const SDLoc& at, SelectionDAG& graph,
                                         SmallVectorImpl<SDValue>& values) const {
    MachineFunction& function = graph.getMachineFunction();
    MachineFrameInfo& frame = function.getFrameInfo();
    const Layout layout = layOut(parts);
    // Made first, so that lowerVaStart knows its index.
    if (variadic)
        frame.CreateFixedObject(4, layout.stackBytes, false, true);
    for (const auto& [part, place] : zip(parts, layout.places)) {
        if (place.reg != 0) {
            values.push_back(graph.getCopyFromReg(
                chain, at, function.addLiveIn(place.reg, &GPRRegClass), MVT::i32));
        } else if (part.Flags.isByVal()) {
            const unsigned size = std::max(part.Flags.getByValSize(), 1U);
            values.push_back(graph.getFrameIndex(
                frame.CreateFixedObject(size, place.offset, false, true), MVT::i32));
        } else {
            const int slot = frame.CreateFixedObject(4, place.offset, true);
            values.push_back(graph.getLoad(MVT::i32, at, chain, graph.getFrameIndex(slot, MVT::i32),
                                           MachinePointerInfo::getFixedStack(function, slot)));
            // Given a bare load, LLVM takes the word of a vector's first element for all of it.
            if (part.ArgVT.isVector())
                values.back() = graph.getFreeze(values.back());
        }
    }
    return chain;
}

SDValue Avr32Calls::lowerVaStart(SDValue start, SelectionDAG& graph) {
    constexpr int kFirstFixedObject = -1;
    return graph.getStore(
        start.getOperand(0), SDLoc(start), graph.getFrameIndex(kFirstFixedObject, MVT::i32),
        start.getOperand(1),
        MachinePointerInfo(cast<SrcValueSDNode>(start.getOperand(2))->getValue()));
}

SDValue Avr32Calls::LowerCall(CallLoweringInfo& call, SmallVectorImpl<SDValue>& results) const {
    SelectionDAG& graph = call.DAG;
    MachineFunction& function = graph.getMachineFunction();
    const SDLoc& at = call.DL;
    const Layout layout = layOut(call.Outs);
    const SDValue symbol = nearSymbol(call.Callee, graph, at);
    call.IsTailCall = call.IsTailCall && symbol && layout.stackBytes == 0 &&
                      !isInterruptHandler(graph) &&
                      !function.getFunction().hasFnAttribute(tonebench::compiler::kNakedMark);

    SDValue chain = call.Chain;
    if (!call.IsTailCall)
        chain = graph.getCALLSEQ_START(chain, layout.stackBytes, 0, at);
    SmallVector<SDValue> stores;
    for (const auto& [part, value, place] : zip(call.Outs, call.OutVals, layout.places)) {
        if (place.reg != 0)
            continue;
        const SDValue to = graph.getMemBasePlusOffset(graph.getCopyFromReg(chain, at, SP, MVT::i32),
                                                      TypeSize::getFixed(place.offset), at);
        stores.push_back(part.Flags.isByVal()
                             ? copyStructure(graph, at, chain, to, value, part.Flags)
                             : graph.getStore(chain, at, value, to,
                                              MachinePointerInfo::getStack(function, place.offset),
                                              Align(4)));
    }
    if (!stores.empty())
        chain = graph.getTokenFactor(at, stores);

    SDValue glue;
    SmallVector<SDValue> operands = {chain, symbol ? symbol : call.Callee};
    for (const auto& [value, place] : zip(call.OutVals, layout.places))
        if (place.reg != 0) {
            operands[0] = graph.getCopyToReg(operands[0], at, place.reg, value, glue);
            glue = operands[0].getValue(1);
            operands.push_back(graph.getRegister(place.reg, MVT::i32));
        }
    operands.push_back(graph.getRegisterMask(
        function.getSubtarget().getRegisterInfo()->getCallPreservedMask(function, call.CallConv)));
    if (glue)
        operands.push_back(glue);
    if (call.IsTailCall) {
        function.getFrameInfo().setHasTailCall();
        return graph.getNode(Avr32Node::tailCall, at, MVT::Other, operands);
    }

    chain = graph.getNode(Avr32Node::call, at, graph.getVTList(MVT::Other, MVT::Glue), operands);
    chain = graph.getCALLSEQ_END(chain, layout.stackBytes, 0, chain.getValue(1), at);
    glue = chain.getValue(1);
    for (size_t n = 0; n < call.Ins.size(); ++n) {
        results.push_back(
            graph.getCopyFromReg(chain, at, resultRegister(n, call.Ins.size()), MVT::i32, glue));
        chain = results.back().getValue(1);
        glue = results.back().getValue(2);
    }
    return chain;
}

SDValue Avr32Calls::LowerReturn(SDValue chain, CallingConv::ID, bool,
                                const SmallVectorImpl<ISD::OutputArg>&,
                                const SmallVectorImpl<SDValue>& values, const SDLoc& at,
                                SelectionDAG& graph) const {
    if (isInterruptHandler(graph))
        return graph.getNode(Avr32Node::leaveInterrupt, at, MVT::Other, chain);
    SDValue glue;
    SmallVector<SDValue> operands = {chain};
    for (size_t n = 0; n < values.size(); ++n) {
        const MCPhysReg reg = resultRegister(n, values.size());
        operands[0] = graph.getCopyToReg(operands[0], at, reg, values[n], glue);
        glue = operands[0].getValue(1);
        operands.push_back(graph.getRegister(reg, MVT::i32));
    }
    if (glue)
        operands.push_back(glue);
    return graph.getNode(Avr32Node::leave, at, MVT::Other, operands);
}

} // namespace llvm
