// Which operations and addressing modes the machine has, and what becomes of the others.

#include "firmware/toolchain/compiler/back_end/lowering.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/CodeGen/MachineFrameInfo.h>
#include <llvm/Support/KnownBits.h>

namespace llvm {
namespace {

using namespace Avr32;

/// The register that C source names, as in a clobber list.
MCPhysReg namedRegister(StringRef name) {
    static constexpr MCPhysReg kNumbered[] = {R0, R1, R2, R3,  R4,  R5, R6,
                                              R7, R8, R9, R10, R11, R12};
    if (unsigned number = 0; name.consume_front("r") && !name.getAsInteger(10, number))
        return number < std::size(kNumbered) ? kNumbered[number] : 0;
    return name == "sp" ? SP : name == "lr" ? LR : NoRegister;
}

/// GCC's constraints on constants, such as Ks21 and Iu05: negated if I, signed or unsigned, bits.
bool isRangeConstraint(StringRef constraint) {
    return constraint.size() == 4 && (constraint[0] == 'K' || constraint[0] == 'I');
}

bool meetsRange(StringRef constraint, int64_t value) {
    unsigned bits = 0;
    if (constraint.substr(2).getAsInteger(10, bits) || bits == 0)
        return false;
    if (constraint[0] == 'I')
        value = -value;
    return toLower(constraint[1]) == 's' ? isIntN(bits, value) : isUIntN(bits, value);
}

class Lowering final : public Avr32Calls {
public:
    Lowering(const TargetMachine& machine, const TargetRegisterInfo& registers)
        : Avr32Calls(machine) {
        addRegisterClass(MVT::i32, &GPRRegClass);
        computeRegisterProperties(&registers);
        setStackPointerRegisterToSaveRestore(SP);
        setBooleanContents(ZeroOrOneBooleanContent);
        setMinFunctionAlignment(Align(2));
        setSchedulingPreference(Sched::Source);
        setMinimumJumpTableEntries(6);
        MaxStoresPerMemcpy = MaxStoresPerMemset = 12;
        MaxStoresPerMemmove = 6;

        using namespace ISD;
        setOperationAction({SMIN, SMAX, ISD::ABS, BITREVERSE}, MVT::i32, Legal);
        setOperationAction({SDIV, UDIV, SREM, UREM, MULHS, MULHU, ROTL, ROTR, CTPOP, SHL_PARTS,
                            SRL_PARTS, SRA_PARTS, BR_CC, SELECT_CC, DYNAMIC_STACKALLOC},
                           MVT::i32, Expand);
        setOperationAction({BR_JT, VAARG, VACOPY, VAEND, STACKSAVE, STACKRESTORE}, MVT::Other,
                           Expand);
        setOperationAction(ISD::TRAP, MVT::Other, Legal);
        setOperationAction(VASTART, MVT::Other, Custom);
        setOperationAction({FRAMEADDR, RETURNADDR}, MVT::i32, Custom);
        setOperationAction({ISD::ADD, ISD::SUB, SETCC}, MVT::i64, Custom);
        setTargetDAGCombine({ISD::MUL, ISD::SUB, SINT_TO_FP, UINT_TO_FP});
        setLoadExtAction({EXTLOAD, ZEXTLOAD, SEXTLOAD}, MVT::i32, MVT::i1, Promote);
        for (const MVT type : {MVT::i8, MVT::i16, MVT::i32}) {
            setIndexedLoadAction({POST_INC, PRE_DEC}, type, Legal);
            setIndexedStoreAction({POST_INC, PRE_DEC}, type, Legal);
        }
        // Long shifts are quicker in line, and the library has nothing for 128 bits or overflow.
        setLibcallName({RTLIB::SHL_I64, RTLIB::SRL_I64, RTLIB::SRA_I64, RTLIB::SHL_I128,
                        RTLIB::SRL_I128, RTLIB::SRA_I128, RTLIB::MUL_I128, RTLIB::MULO_I32,
                        RTLIB::MULO_I64},
                       nullptr);
    }

    SDValue LowerOperation(SDValue operation, SelectionDAG& graph) const override {
        switch (operation.getOpcode()) {
        case ISD::VASTART: return lowerVaStart(operation, graph);
        case ISD::SETCC: return lowerLongComparison(operation, graph);
        case ISD::FRAMEADDR:
        case ISD::RETURNADDR: return lowerFrameQuery(operation, graph);
        default: return {};
        }
    }

    void ReplaceNodeResults(SDNode* node, SmallVectorImpl<SDValue>& results,
                            SelectionDAG& graph) const override {
        if (node->getOpcode() != ISD::ADD && node->getOpcode() != ISD::SUB)
            return;
        const SDLoc at(node);
        const SDValue sum =
            graph.getNode(node->getOpcode() == ISD::ADD ? Avr32Node::add64 : Avr32Node::sub64, at,
                          graph.getVTList(MVT::i32, MVT::i32), wordsOfOperands(node, graph));
        results.push_back(graph.getNode(ISD::BUILD_PAIR, at, MVT::i64, sum, sum.getValue(1)));
    }

    SDValue PerformDAGCombine(SDNode* node, DAGCombinerInfo& combiner) const override {
        if (node->getOpcode() == ISD::SINT_TO_FP || node->getOpcode() == ISD::UINT_TO_FP)
            return combiner.isBeforeLegalize() ? convertChoice(node, combiner.DAG) : SDValue();
        if (node->getValueType(0) != MVT::i32)
            return {};
        if (node->getOpcode() == ISD::MUL)
            return shiftAndAdd(node, combiner.DAG);
        return node->getOpcode() == ISD::SUB ? recoverRemainder(node, combiner.DAG) : SDValue();
    }

    /// An integer that is one of two constants needs no call to become floating-point.
    static SDValue convertChoice(SDNode* conversion, SelectionDAG& graph) {
        const SDValue value = conversion->getOperand(0);
        const EVT type = conversion->getValueType(0);
        const SDLoc at(conversion);
        const auto choose = [&](SDValue truth, SDValue yes, SDValue no) {
            return graph.getSelect(at, type, truth,
                                   graph.getNode(conversion->getOpcode(), at, type, yes),
                                   graph.getNode(conversion->getOpcode(), at, type, no));
        };
        if (value.getOpcode() == ISD::SELECT && isa<ConstantSDNode>(value.getOperand(1)) &&
            isa<ConstantSDNode>(value.getOperand(2)))
            return choose(value.getOperand(0), value.getOperand(1), value.getOperand(2));
        if (type.isVector() || graph.computeKnownBits(value).countMaxActiveBits() > 1)
            return {};
        const SDValue zero = graph.getConstant(0, at, value.getValueType());
        return choose(graph.getSetCC(at, MVT::i1, value, zero, ISD::SETNE),
                      graph.getConstant(1, at, value.getValueType()), zero);
    }

    /// The optimizer writes a remainder next to its quotient as x - x / y * y.
    static SDValue recoverRemainder(SDNode* difference, SelectionDAG& graph) {
        const SDValue product = difference->getOperand(1);
        if (product.getOpcode() != ISD::MUL)
            return {};
        const SDValue quotient = product.getOperand(0);
        const SDValue divisor = product.getOperand(1);
        const bool isSigned = quotient.getOpcode() == ISD::SDIV;
        if ((!isSigned && quotient.getOpcode() != ISD::UDIV) || isa<ConstantSDNode>(divisor) ||
            quotient.getOperand(0) != difference->getOperand(0) ||
            quotient.getOperand(1) != divisor)
            return {};
        return graph.getNode(isSigned ? ISD::SREM : ISD::UREM, SDLoc(difference), MVT::i32,
                             quotient.getOperand(0), divisor);
    }

    /// The sizes of small structures, 3, 5 or 9 times a power of two, take one shifted addition.
    static SDValue shiftAndAdd(SDNode* node, SelectionDAG& graph) {
        if (!isa<ConstantSDNode>(node->getOperand(1)) || isNullConstant(node->getOperand(1)))
            return {};
        const uint32_t factor = node->getConstantOperandVal(1);
        const uint32_t odd = factor >> countr_zero(factor);
        if (odd != 3 && odd != 5 && odd != 9)
            return {};
        const SDLoc at(node);
        const auto shifted = [&](SDValue value, unsigned bits) {
            return graph.getNode(ISD::SHL, at, MVT::i32, value,
                                 graph.getConstant(bits, at, MVT::i32));
        };
        const SDValue value = node->getOperand(0);
        return shifted(graph.getNode(ISD::ADD, at, MVT::i32, value, shifted(value, Log2_32(odd))),
                       countr_zero(factor));
    }

    void computeKnownBitsForTargetNode(SDValue value, KnownBits& known, const APInt&,
                                       const SelectionDAG&, unsigned) const override {
        known.resetAll();
        if (value.getOpcode() == Avr32Node::compare64)
            known.Zero.setBitsFrom(1);
    }

    EVT getSetCCResultType(const DataLayout&, LLVMContext&, EVT type) const override {
        return type.isVector() ? type.changeVectorElementTypeToInteger() : EVT(MVT::i32);
    }

    // Costs

    bool useSoftFloat() const override { return true; }
    bool isOffsetFoldingLegal(const GlobalAddressSDNode*) const override { return false; }
    bool isLegalICmpImmediate(int64_t value) const override { return isInt<21>(value); }
    bool isLegalAddImmediate(int64_t value) const override { return isInt<21>(-value); }
    bool isCheapToSpeculateCtlz(Type*) const override { return true; }
    bool isCheapToSpeculateCttz(Type*) const override { return true; }
    bool isTruncateFree(Type* from, Type* to) const override {
        return from->isIntegerTy(64) && to->isIntegerTy(32);
    }
    bool isTruncateFree(EVT from, EVT to) const override {
        return from == MVT::i64 && to == MVT::i32;
    }
    bool isIntDivCheap(EVT type, AttributeList attributes) const override {
        return type == MVT::i32 && attributes.hasFnAttr(Attribute::MinSize);
    }
    /// A narrow load is slower than a word, and peripherals answer only to words.
    bool shouldReduceLoadWidth(SDNode*, ISD::LoadExtType, EVT type) const override {
        return type == MVT::i32;
    }
    bool decomposeMulByConstant(LLVMContext&, EVT type, SDValue factor) const override {
        const auto* constant = dyn_cast<ConstantSDNode>(factor);
        return type == MVT::i32 && constant != nullptr &&
               ((constant->getAPIntValue() - 1).isPowerOf2() ||
                (constant->getAPIntValue() + 1).isPowerOf2());
    }

    // Addressing

    bool isLegalAddressingMode(const DataLayout&, const AddrMode& mode, Type*, unsigned,
                               Instruction*) const override {
        if (mode.BaseGV != nullptr)
            return false;
        if (mode.Scale == 0 || (mode.Scale == 1 && !mode.HasBaseReg))
            return isInt<16>(mode.BaseOffs);
        return mode.BaseOffs == 0 && is_contained({1, 2, 4, 8}, mode.Scale) &&
               (mode.HasBaseReg || mode.Scale == 2);
    }

    bool getPostIndexedAddressParts(SDNode* access, SDNode* step, SDValue& base, SDValue& offset,
                                    ISD::MemIndexedMode& mode, SelectionDAG& graph) const override {
        mode = ISD::POST_INC;
        return stepsBySize(access, step, 1, base, offset, graph) &&
               base == cast<LSBaseSDNode>(access)->getBasePtr();
    }

    bool getPreIndexedAddressParts(SDNode* access, SDValue& base, SDValue& offset,
                                   ISD::MemIndexedMode& mode, SelectionDAG& graph) const override {
        mode = ISD::PRE_DEC;
        return isa<LSBaseSDNode>(access) &&
               stepsBySize(access, cast<LSBaseSDNode>(access)->getBasePtr().getNode(), -1, base,
                           offset, graph);
    }

    // Inline assembly

    ConstraintType getConstraintType(StringRef constraint) const override {
        return isRangeConstraint(constraint) ? C_Other
                                             : TargetLowering::getConstraintType(constraint);
    }

    void LowerAsmOperandForConstraint(SDValue value, StringRef constraint,
                                      std::vector<SDValue>& operands,
                                      SelectionDAG& graph) const override {
        if (!isRangeConstraint(constraint))
            return TargetLowering::LowerAsmOperandForConstraint(value, constraint, operands, graph);
        const auto* constant = dyn_cast<ConstantSDNode>(value);
        if (constant != nullptr && meetsRange(constraint, constant->getSExtValue()))
            operands.push_back(
                graph.getTargetConstant(constant->getSExtValue(), SDLoc(value), MVT::i64));
    }

    std::pair<unsigned, const TargetRegisterClass*>
    getRegForInlineAsmConstraint(const TargetRegisterInfo* registers, StringRef constraint,
                                 MVT type) const override {
        const bool isLong = type != MVT::Other && type.getSizeInBits() == 64;
        const TargetRegisterClass* kind = isLong ? &PairRegClass : &GPRRegClass;
        if (constraint == "r")
            return {0, kind};
        MCRegister reg = namedRegister(constraint.trim("{}"));
        if (reg && isLong)
            reg = registers->getMatchingSuperReg(reg, low, kind);
        return {reg, reg ? kind : nullptr};
    }

    Register getRegisterByName(const char* name, LLT, const MachineFunction&) const override {
        return namedRegister(name);
    }

    unsigned getNumRegisters(LLVMContext& context, EVT type,
                             std::optional<MVT> part) const override {
        return part && *part == MVT::Untyped ? 1 : TargetLowering::getNumRegisters(context, type);
    }

    bool splitValueIntoRegisterParts(SelectionDAG& graph, const SDLoc& at, SDValue value,
                                     SDValue* parts, unsigned, MVT type,
                                     std::optional<CallingConv::ID>) const override {
        if (type != MVT::Untyped)
            return false;
        const auto [lower, upper] =
            graph.SplitScalar(graph.getBitcast(MVT::i64, value), at, MVT::i32, MVT::i32);
        *parts = makePair(graph, at, lower, upper);
        return true;
    }

    SDValue joinRegisterPartsIntoValue(SelectionDAG& graph, const SDLoc& at, const SDValue* parts,
                                       unsigned, MVT partType, EVT type,
                                       std::optional<CallingConv::ID>) const override {
        if (partType != MVT::Untyped)
            return {};
        return graph.getBitcast(
            type, graph.getNode(ISD::BUILD_PAIR, at, MVT::i64,
                                graph.getTargetExtractSubreg(low, at, MVT::i32, *parts),
                                graph.getTargetExtractSubreg(high, at, MVT::i32, *parts)));
    }

private:
    static SmallVector<SDValue> wordsOfOperands(SDNode* node, SelectionDAG& graph) {
        SmallVector<SDValue> words;
        for (const unsigned n : {0, 1}) {
            const auto [lower, upper] =
                graph.SplitScalar(node->getOperand(n), SDLoc(node), MVT::i32, MVT::i32);
            words.append({lower, upper});
        }
        return words;
    }

    static SDValue lowerLongComparison(SDValue comparison, SelectionDAG& graph) {
        const ISD::CondCode code = cast<CondCodeSDNode>(comparison.getOperand(2))->get();
        const SDValue right = comparison.getOperand(1);
        // LLVM does these with the high word alone.
        if ((code == ISD::SETLT && isNullConstant(right)) ||
            (code == ISD::SETGT && isAllOnesConstant(right)))
            return {};
        SmallVector<SDValue> operands = wordsOfOperands(comparison.getNode(), graph);
        operands.push_back(comparison.getOperand(2));
        const SDLoc at(comparison);
        return graph.getZExtOrTrunc(graph.getNode(Avr32Node::compare64, at, MVT::i32, operands), at,
                                    comparison.getValueType());
    }

    /// Frames are not chained, so only the function's own can be asked for.
    static SDValue lowerFrameQuery(SDValue query, SelectionDAG& graph) {
        MachineFunction& function = graph.getMachineFunction();
        const SDLoc at(query);
        if (query.getConstantOperandVal(0) != 0)
            return graph.getConstant(0, at, MVT::i32);
        Register source = kFramePointer;
        if (query.getOpcode() == ISD::FRAMEADDR) {
            function.getFrameInfo().setFrameAddressIsTaken(true);
        } else {
            function.getFrameInfo().setReturnAddressIsTaken(true);
            source = function.addLiveIn(LR, &GPRRegClass);
        }
        return graph.getCopyFromReg(graph.getEntryNode(), at, source, MVT::i32);
    }

    static bool stepsBySize(SDNode* node, SDNode* step, int direction, SDValue& base,
                            SDValue& offset, SelectionDAG& graph) {
        const auto* access = dyn_cast<LSBaseSDNode>(node);
        if (access == nullptr || step->getOpcode() != ISD::ADD ||
            !isa<ConstantSDNode>(step->getOperand(1)))
            return false;
        const int64_t size = access->getMemoryVT().getStoreSize();
        const auto* load = dyn_cast<LoadSDNode>(access);
        if (load != nullptr && size == 1 && load->getExtensionType() == ISD::SEXTLOAD)
            return false;
        if (cast<ConstantSDNode>(step->getOperand(1))->getSExtValue() != direction * size)
            return false;
        base = step->getOperand(0);
        offset = graph.getConstant(size, SDLoc(node), MVT::i32);
        return true;
    }
};

} // namespace

SDValue Avr32::makePair(SelectionDAG& graph, const SDLoc& at, SDValue lower, SDValue upper) {
    const auto number = [&](unsigned value) {
        return graph.getTargetConstant(value, at, MVT::i32);
    };
    return {graph.getMachineNode(TargetOpcode::REG_SEQUENCE, at, MVT::Untyped,
                                 {number(PairRegClassID), lower, number(low), upper, number(high)}),
            0};
}

std::unique_ptr<TargetLowering> Avr32::createLowering(const TargetMachine& machine,
                                                      const TargetRegisterInfo& registers) {
    return std::make_unique<Lowering>(machine, registers);
}

} // namespace llvm
