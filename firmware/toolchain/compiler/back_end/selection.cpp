// Chooses the instructions that the patterns in avr32.td cannot express.

#include "firmware/toolchain/compiler/back_end/lowering.h"

#include <llvm/CodeGen/SelectionDAGISel.h>
#include <llvm/Support/KnownBits.h>

namespace llvm {
namespace {

using Avr32::Condition;

std::optional<int32_t> constantOf(SDValue value) {
    if (const auto* constant = dyn_cast<ConstantSDNode>(value))
        return static_cast<int32_t>(constant->getSExtValue());
    return std::nullopt;
}

/// The constant second operand of an operation, if `value` is that operation.
std::optional<int32_t> constantIn(SDValue value, unsigned opcode) {
    return value.getOpcode() == opcode ? constantOf(value.getOperand(1)) : std::nullopt;
}

Condition conditionOf(ISD::CondCode code) {
    switch (code) {
    case ISD::SETEQ: return Avr32::eq;
    case ISD::SETNE: return Avr32::ne;
    case ISD::SETUGE: return Avr32::hs;
    case ISD::SETULT: return Avr32::lo;
    case ISD::SETUGT: return Avr32::hi;
    case ISD::SETULE: return Avr32::ls;
    case ISD::SETGE: return Avr32::ge;
    case ISD::SETLT: return Avr32::lt;
    case ISD::SETGT: return Avr32::gt;
    default: return Avr32::le;
    }
}

class Selection final : public SelectionDAGISel {
public:
    using SelectionDAGISel::SelectionDAGISel;

    void Select(SDNode* node) override {
        if (node->isMachineOpcode())
            return node->setNodeId(-1);
        at_ = SDLoc(node);
        if (!selectByHand(node))
            SelectCode(node);
        at_ = {};
    }

    bool SelectInlineAsmMemoryOperand(const SDValue& address, InlineAsm::ConstraintCode,
                                      std::vector<SDValue>& operands) override {
        operands.push_back(address);
        return false;
    }

private:
    using Operands = SmallVector<SDValue, 8>;

#include "avr32_dag-isel.inc"

    SDValue number(int64_t value) const {
        return CurDAG->getTargetConstant(value, at_, MVT::i32);
    }

    /// The constant itself if an instruction has room for it, or else the value in a register.
    SDValue inBits(SDValue value, unsigned bits) const {
        const std::optional<int32_t> constant = constantOf(value);
        return constant && isIntN(bits, *constant) ? number(*constant) : value;
    }

    bool become(SDNode* node, unsigned opcode, ArrayRef<SDValue> operands) const {
        CurDAG->SelectNodeTo(node, opcode, node->getVTList(), operands);
        return true;
    }

    bool selectByHand(SDNode* node) {
        const SDValue value(node, 0);
        switch (node->getOpcode()) {
        case ISD::FrameIndex: return become(node, Avr32::ADDk, {baseOf(value), number(0)});
        case ISD::GlobalAddress:
        case ISD::ExternalSymbol:
        case ISD::BlockAddress:
        case ISD::JumpTable:
        case ISD::ConstantPool: return become(node, Avr32::LDA, symbolOf(node));
        case ISD::LOAD: return selectSteppingLoad(cast<LoadSDNode>(node));
        case ISD::SETCC:
        case Avr32Node::compare64: return become(node, Avr32::SET_IF, comparison(value));
        case ISD::SELECT: return selectChoice(node);
        case ISD::BRCOND: {
            Operands operands = {node->getOperand(2)};
            operands.append(comparison(node->getOperand(1)));
            operands.push_back(node->getOperand(0));
            return become(node, Avr32::BRANCH_IF, operands);
        }
        case ISD::SMUL_LOHI: return selectPair(node, Avr32::MULSD, Operands(node->op_values()));
        case ISD::UMUL_LOHI: return selectPair(node, Avr32::MULUD, Operands(node->op_values()));
        case ISD::SDIVREM: return selectPair(node, Avr32::DIVS, Operands(node->op_values()));
        case ISD::UDIVREM: return selectPair(node, Avr32::DIVU, Operands(node->op_values()));
        case Avr32Node::add64:
            return selectAccumulation(node) ||
                   become(node, Avr32::ADD64, Operands(node->op_values()));
        case Avr32Node::sub64: return become(node, Avr32::SUB64, Operands(node->op_values()));
        case ISD::ADD: return selectLocalAddress(node);
        case ISD::OR:
            return selectLocalAddress(node) || selectInsertion(node, 0) || selectInsertion(node, 1);
        case ISD::AND:
        case ISD::SRL:
        case ISD::SRA:
        case ISD::SIGN_EXTEND_INREG: return selectExtraction(node);
        default: return false;
        }
    }

    // Addresses

    SDValue symbolOf(SDNode* node) const {
        if (const auto* global = dyn_cast<GlobalAddressSDNode>(node))
            return CurDAG->getTargetGlobalAddress(global->getGlobal(), at_, MVT::i32,
                                                  global->getOffset());
        if (const auto* helper = dyn_cast<ExternalSymbolSDNode>(node))
            return CurDAG->getTargetExternalSymbol(helper->getSymbol(), MVT::i32);
        if (const auto* label = dyn_cast<BlockAddressSDNode>(node))
            return CurDAG->getTargetBlockAddress(label->getBlockAddress(), MVT::i32,
                                                 label->getOffset());
        if (const auto* table = dyn_cast<JumpTableSDNode>(node))
            return CurDAG->getTargetJumpTable(table->getIndex(), MVT::i32);
        const auto* entry = cast<ConstantPoolSDNode>(node);
        return CurDAG->getTargetConstantPool(entry->getConstVal(), MVT::i32, entry->getAlign(),
                                             entry->getOffset());
    }

    SDValue baseOf(SDValue value) const {
        const auto* local = dyn_cast<FrameIndexSDNode>(value);
        return local != nullptr ? CurDAG->getTargetFrameIndex(local->getIndex(), MVT::i32) : value;
    }

    bool selectLocalAddress(SDNode* node) const {
        return isa<FrameIndexSDNode>(node->getOperand(0)) &&
               CurDAG->isBaseWithConstantOffset({node, 0}) &&
               isInt<15>(*constantOf(node->getOperand(1))) &&
               become(node, Avr32::ADDk,
                      {baseOf(node->getOperand(0)), inBits(node->getOperand(1), 15)});
    }

    bool selectAddress(SDValue address, SDValue& base, SDValue& offset, SDValue& shift) const {
        base = baseOf(address);
        offset = shift = number(0);
        if (const std::optional<int32_t> absolute = constantOf(address)) {
            // The registers of one peripheral then share a base.
            constexpr int32_t kWithinBlock = 0x3ff;
            const SDValue block = number(*absolute & ~kWithinBlock);
            base =
                SDValue(isInt<21>(*absolute)
                            ? CurDAG->getMachineNode(Avr32::MOVk, at_, MVT::i32, block)
                            : CurDAG->getMachineNode(Avr32::MOVlong, at_, MVT::i32, block, block),
                        0);
            offset = number(*absolute & kWithinBlock);
        } else if (CurDAG->isBaseWithConstantOffset(address) &&
                   isInt<16>(*constantOf(address.getOperand(1)))) {
            base = baseOf(address.getOperand(0));
            offset = inBits(address.getOperand(1), 16);
        } else if (address.getOpcode() == ISD::ADD) {
            base = address.getOperand(0);
            offset = address.getOperand(1);
            const auto scale = [](SDValue index) {
                const int32_t amount = constantIn(index, ISD::SHL).value_or(0);
                return isUInt<2>(amount) ? amount : 0;
            };
            if (scale(base) != 0)
                std::swap(base, offset);
            if (scale(offset) != 0) {
                shift = number(scale(offset));
                offset = offset.getOperand(0);
            }
        }
        return true;
    }

    bool selectSteppingLoad(LoadSDNode* load) {
        if (load->isUnindexed())
            return false;
        const bool up = load->getAddressingMode() == ISD::POST_INC;
        unsigned opcode = up ? Avr32::LDWup : Avr32::LDWdown;
        if (load->getMemoryVT() == MVT::i8)
            opcode = up ? Avr32::LDUBup : Avr32::LDUBdown;
        else if (load->getExtensionType() == ISD::SEXTLOAD)
            opcode = up ? Avr32::LDSHup : Avr32::LDSHdown;
        else if (load->getMemoryVT() == MVT::i16)
            opcode = up ? Avr32::LDUHup : Avr32::LDUHdown;
        MachineSDNode* chosen = CurDAG->getMachineNode(opcode, at_, load->getVTList(),
                                                       {load->getBasePtr(), load->getChain()});
        CurDAG->setNodeMemRefs(chosen, load->getMemOperand());
        ReplaceNode(load, chosen);
        return true;
    }

    // Conditions

    Operands comparison(Condition condition, unsigned test, SDValue left, SDValue right) const {
        return {number(condition), number(test), left, right, number(0), number(0)};
    }

    /// The operands that describe a truth value; see Avr32::Comparison.
    Operands comparison(SDValue truth) const {
        if (truth.getOpcode() == ISD::SETCC)
            return comparison(cast<CondCodeSDNode>(truth.getOperand(2))->get(), truth.getOperand(0),
                              truth.getOperand(1));
        if (truth.getOpcode() != Avr32Node::compare64)
            return againstZero(Avr32::ne, truth);
        return {number(conditionOf(cast<CondCodeSDNode>(truth.getOperand(4))->get())),
                number(Avr32::CPC),
                truth.getOperand(0),
                inBits(truth.getOperand(2), 21),
                truth.getOperand(1),
                isNullConstant(truth.getOperand(3)) ? number(0) : truth.getOperand(3)};
    }

    Operands comparison(ISD::CondCode code, SDValue left, SDValue right) const {
        const Condition condition = conditionOf(code);
        if (isNullConstant(right) && ISD::isIntEqualitySetCC(code))
            return againstZero(condition, left);
        // Only the first eight conditions have two-byte branches.
        if (condition < Avr32::hi)
            return comparison(condition, Avr32::CP, left, inBits(right, 21));
        const std::optional<int32_t> constant = constantOf(right);
        if (!constant || !isInt<20>(*constant))
            return comparison(conditionOf(ISD::getSetCCSwappedOperands(code)), Avr32::CP, right,
                              left);
        if (*constant == -1 && ISD::isUnsignedIntSetCC(code))
            return comparison(condition, Avr32::CP, left, number(-1));
        static constexpr Condition kAgainstNext[] = {Avr32::hs, Avr32::lo, Avr32::ge, Avr32::lt};
        return comparison(kAgainstNext[condition - Avr32::hi], Avr32::CP, left,
                          number(*constant + 1));
    }

    Operands againstZero(Condition condition, SDValue value) const {
        if (value.getOpcode() == Avr32Node::compare64) {
            Operands operands = comparison(value);
            if (condition == Avr32::eq)
                operands[0] = number(Avr32::opposite(operands[0]->getAsZExtVal()));
            return operands;
        }
        if (value.getOpcode() == ISD::AND && value.hasOneUse()) {
            const std::optional<int32_t> mask = constantOf(value.getOperand(1));
            if (!mask)
                return comparison(condition, Avr32::TST, value.getOperand(0), value.getOperand(1));
            // bld copies the bit to Z.
            if (isPowerOf2_32(*mask))
                return comparison(Avr32::opposite(condition), Avr32::BLD, value.getOperand(0),
                                  number(Log2_32(*mask)));
        }
        return comparison(condition, Avr32::CP, value, number(0));
    }

    bool selectChoice(SDNode* node) const {
        Operands test = comparison(node->getOperand(0));
        SDValue chosen = node->getOperand(1);
        SDValue kept = node->getOperand(2);
        const auto stepFrom = [](SDValue sum, SDValue start) {
            const std::optional<int32_t> step = constantIn(sum, ISD::ADD);
            return step && isInt<8>(-int64_t{*step}) && sum.getOperand(0) == start &&
                   sum.hasOneUse();
        };
        if (stepFrom(kept, chosen) || (inBits(kept, 8) != kept && inBits(chosen, 8) == chosen)) {
            std::swap(chosen, kept);
            test[0] = number(Avr32::opposite(test[0]->getAsZExtVal()));
        }
        const bool steps = stepFrom(chosen, kept);
        Operands operands = {kept, steps ? inBits(chosen.getOperand(1), 9) : inBits(chosen, 8)};
        operands.append(test);
        return become(node, steps ? Avr32::ADD_IF : Avr32::MOVE_IF, operands);
    }

    // Multiplication and division

    bool selectHalf(SDValue value, SDValue& half) const {
        if (CurDAG->ComputeNumSignBits(value) <= 16 || inBits(value, 8) != value)
            return false;
        const bool extended = value.getOpcode() == ISD::SIGN_EXTEND_INREG &&
                              cast<VTSDNode>(value.getOperand(1))->getVT() == MVT::i16;
        half = extended ? value.getOperand(0) : value;
        return true;
    }

    bool selectPair(SDNode* node, unsigned opcode, ArrayRef<SDValue> operands) {
        const SDValue pair(CurDAG->getMachineNode(opcode, at_, MVT::Untyped, operands), 0);
        for (const unsigned result : {0, 1})
            if (node->hasAnyUseOfValue(result))
                ReplaceUses({node, result},
                            CurDAG->getTargetExtractSubreg(result == 0 ? Avr32::low : Avr32::high,
                                                           at_, MVT::i32, pair));
        CurDAG->RemoveDeadNode(node);
        return true;
    }

    bool selectAccumulation(SDNode* sum) {
        for (const unsigned side : {0, 2}) {
            const SDValue product = sum->getOperand(side);
            const bool isSigned = product.getOpcode() == ISD::SMUL_LOHI;
            if ((isSigned || product.getOpcode() == ISD::UMUL_LOHI) && product.getResNo() == 0 &&
                sum->getOperand(side + 1) == product.getValue(1) && product->use_size() == 2)
                return selectPair(sum, isSigned ? Avr32::MACSD : Avr32::MACUD,
                                  {Avr32::makePair(*CurDAG, at_, sum->getOperand(2 - side),
                                                   sum->getOperand(3 - side)),
                                   product.getOperand(0), product.getOperand(1)});
        }
        return false;
    }

    // Bit fields

    bool selectExtraction(SDNode* node) const {
        const SDValue inner = node->getOperand(0);
        const auto extract = [&](bool isSigned, int position, int width) {
            return position >= 0 && width > 0 && width < 32 && position + width <= 32 &&
                   become(node, isSigned ? Avr32::BFEXTS : Avr32::BFEXTU,
                          {inner.getOperand(0), number(position), number(width)});
        };
        const int down =
            constantIn(inner, ISD::SRL).value_or(constantIn(inner, ISD::SRA).value_or(-1));
        if (node->getOpcode() == ISD::SIGN_EXTEND_INREG)
            return extract(true, down,
                           cast<VTSDNode>(node->getOperand(1))->getVT().getSizeInBits());
        const std::optional<int32_t> outer = constantOf(node->getOperand(1));
        if (!outer)
            return false;
        if (node->getOpcode() == ISD::AND)
            return isMask_32(*outer) && extract(false, down, countr_one<uint32_t>(*outer));
        if (const std::optional<int32_t> up = constantIn(inner, ISD::SHL))
            return extract(node->getOpcode() == ISD::SRA, *outer - *up, 32 - *outer);
        const uint32_t mask =
            static_cast<uint32_t>(constantIn(inner, ISD::AND).value_or(0)) >> (*outer & 31);
        return node->getOpcode() == ISD::SRL && isMask_32(mask) &&
               extract(false, *outer, countr_one(mask));
    }

    /// (word & ~field) | (value << position & field), in whichever form the optimizer left it.
    bool selectInsertion(SDNode* node, unsigned side) const {
        const SDValue word = node->getOperand(side);
        SDValue value = node->getOperand(1 - side);
        const uint32_t field = ~constantIn(word, ISD::AND).value_or(-1);
        unsigned position = 0;
        unsigned width = 0;
        if (!isShiftedMask_32(field, position, width) || width == 32 || constantOf(value) ||
            !CurDAG->MaskedValueIsZero(value, APInt(32, ~field)))
            return false;
        const auto dropMask = [&value](uint32_t needed) {
            if ((constantIn(value, ISD::AND).value_or(0) & needed) == needed)
                value = value.getOperand(0);
        };
        dropMask(field);
        if (position != 0) {
            if (constantIn(value, ISD::SHL) != static_cast<int32_t>(position))
                return false;
            value = value.getOperand(0);
            dropMask(field >> position);
        }
        return become(node, Avr32::BFINS,
                      {word.getOperand(0), value, number(position), number(width)});
    }

    SDLoc at_;
};

class SelectionPass final : public SelectionDAGISelLegacy {
public:
    SelectionPass(TargetMachine& machine, CodeGenOptLevel level)
        : SelectionDAGISelLegacy(id_, std::make_unique<Selection>(machine, level)) {}
    StringRef getPassName() const override { return "AVR32 instruction selection"; }

private:
    static inline char id_ = 0;
};

} // namespace

FunctionPass* Avr32::createSelection(TargetMachine& machine, CodeGenOptLevel level) {
    return new SelectionPass(machine, level);
}

} // namespace llvm
