// Writes assembly in GNU's syntax.

#include "firmware/toolchain/compiler/back_end/description.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/CodeGen/AsmPrinter.h>
#include <llvm/CodeGen/MachineFunction.h>
#include <llvm/CodeGen/TargetInstrInfo.h>
#include <llvm/CodeGen/TargetSubtargetInfo.h>
#include <llvm/MC/MCAsmInfoELF.h>
#include <llvm/MC/MCContext.h>
#include <llvm/MC/MCInst.h>
#include <llvm/MC/MCInstPrinter.h>
#include <llvm/MC/MCStreamer.h>
#include <llvm/MC/TargetRegistry.h>

#define GET_REGINFO_MC_DESC
#include "avr32_register-info.inc"
#define GET_INSTRINFO_MC_DESC
#include "avr32_instr-info.inc"

namespace llvm {
namespace {

/// The most code between a use of a constant pool and the pool, well within a load's reach.
constexpr int kPoolSpacing = 24000;

struct Syntax final : MCAsmInfoELF {
    Syntax(const Triple&, const MCTargetOptions&) {
        IsLittleEndian = false;
        SupportsDebugInformation = true;
        UseIntegratedAssembler = false;
        UsesELFSectionDirectiveForBSS = true;
        MinInstAlignment = 2;
    }
};

class Avr32InstPrinter final : public MCInstPrinter {
public:
    using MCInstPrinter::MCInstPrinter;

    void printInst(const MCInst* instruction, uint64_t address, StringRef, const MCSubtargetInfo&,
                   raw_ostream& out) override {
        if (!printAliasInstr(instruction, address, out))
            printInstruction(instruction, address, out);
    }

    // TableGen writes these, with its own names for the parameters.
    std::pair<const char*, uint64_t> getMnemonic(const MCInst*) override;
    void printInstruction(const MCInst*, uint64_t, raw_ostream&);
    bool printAliasInstr(const MCInst*, uint64_t, raw_ostream&);
    void printCustomAliasOperand(const MCInst*, uint64_t, unsigned, unsigned, raw_ostream&);
    static const char* getRegisterName(MCRegister);

private:
    void printOperand(const MCInst* instruction, unsigned index, raw_ostream& out) const {
        const MCOperand& operand = instruction->getOperand(index);
        if (operand.isReg())
            out << getRegisterName(operand.getReg());
        else if (operand.isImm())
            out << operand.getImm();
        else
            operand.getExpr()->print(out, &MAI);
    }

    void printMemory(const MCInst* instruction, unsigned index, raw_ostream& out) const {
        printOperand(instruction, index, out);
        out << '[';
        printOperand(instruction, index + 1, out);
        if (const int64_t shift = instruction->getOperand(index + 2).getImm(); shift != 0)
            out << " << " << shift;
        out << ']';
    }

    static void printNegated(const MCInst* instruction, unsigned index, raw_ostream& out) {
        out << -instruction->getOperand(index).getImm();
    }

    static void printLowHalf(const MCInst* instruction, unsigned index, raw_ostream& out) {
        (out << "0x").write_hex(instruction->getOperand(index).getImm() & 0xffff);
    }

    static void printHighHalf(const MCInst* instruction, unsigned index, raw_ostream& out) {
        (out << "0x").write_hex(instruction->getOperand(index).getImm() >> 16 & 0xffff);
    }

    static void printCondition(const MCInst* instruction, unsigned index, raw_ostream& out) {
        static constexpr const char* kNames[] = {"eq", "ne", "hs", "lo", "ge", "lt", "mi",
                                                 "pl", "hi", "ls", "gt", "le", "al"};
        out << kNames[instruction->getOperand(index).getImm()];
    }

    static void printList(const MCInst* instruction, unsigned index, raw_ostream& out) {
        unsigned list = instruction->getOperand(index).getImm();
        ListSeparator comma;
        for (const unsigned group : Avr32::kListGroups)
            if ((list & group) == group) {
                out << comma << 'r' << countr_zero(group) << "-r" << Log2_32(group);
                list &= ~group;
            }
        for (unsigned number = 0; number <= 12; ++number)
            if ((list >> number & 1) != 0)
                out << comma << 'r' << number;
        if ((list & Avr32::kLinkBit) != 0)
            out << comma << "lr";
        if ((list & Avr32::kPcBit) != 0)
            out << comma << "pc";
    }
};

#define PRINT_ALIAS_INSTR
#include "avr32_asm-writer.inc"

class Printer final : public AsmPrinter {
public:
    Printer(TargetMachine& machine, std::unique_ptr<MCStreamer> streamer)
        : AsmPrinter(machine, std::move(streamer)) {}

    void emitInstruction(const MachineInstr* instruction) override {
        if (sincePool_ > kPoolSpacing) {
            MCSymbol* after = OutContext.createTempSymbol();
            OutStreamer->emitRawText("\trjmp\t" + after->getName());
            emitPool();
            OutStreamer->emitLabel(after);
        }
        if (sincePool_ > 0 || instruction->getOpcode() == Avr32::LDA)
            sincePool_ += instruction->getDesc().getSize();

        MCInst lowered;
        lowered.setOpcode(instruction->getOpcode());
        for (const MachineOperand& operand : instruction->explicit_operands())
            if (!operand.isRegMask())
                lowered.addOperand(lower(operand));
        EmitToStreamer(*OutStreamer, lowered);
    }

    void emitFunctionBodyEnd() override {
        if (sincePool_ > 0 || MF->hasInlineAsm())
            emitPool();
    }

    /// Prints an operand of inline assembly, with GCC's modifiers. Returns true if it cannot.
    bool PrintAsmOperand(const MachineInstr* statement, unsigned index, const char* modifiers,
                         raw_ostream& out) override {
        const MachineOperand& operand = statement->getOperand(index);
        const char modifier = modifiers != nullptr ? modifiers[0] : '\0';
        if (operand.isReg() && (modifier == '\0' || modifier == 'm')) {
            const MCRegister upper =
                MF->getSubtarget().getRegisterInfo()->getSubReg(operand.getReg(), Avr32::high);
            out << Avr32InstPrinter::getRegisterName(
                modifier == 'm' && upper ? upper : operand.getReg().asMCReg());
            return false;
        }
        if (operand.isImm()) {
            const int64_t value = operand.getImm();
            switch (modifier) {
            case '\0': out << value; return false;
            case 'm': out << (value >> 32); return false;
            case 'i': out << value + 1; return false;
            case 'p': out << countr_zero(static_cast<uint32_t>(value)); return false;
            case 'z': out << countr_one(static_cast<uint32_t>(value)); return false;
            case 'h': out << (value != 0 ? 'b' : 't'); return false;
            default: break;
            }
        }
        if (modifier != '\0')
            return AsmPrinter::PrintAsmOperand(statement, index, modifiers, out);
        lower(operand).getExpr()->print(out, MAI);
        return false;
    }

    bool PrintAsmMemoryOperand(const MachineInstr* statement, unsigned index, const char* modifiers,
                               raw_ostream& out) override {
        out << Avr32InstPrinter::getRegisterName(statement->getOperand(index).getReg());
        if (modifiers == nullptr)
            out << "[0]";
        return modifiers != nullptr && modifiers[0] != 'p';
    }

private:
    void emitPool() {
        OutStreamer->emitRawText("\t.cpool");
        sincePool_ = 0;
    }

    MCOperand address(const MCSymbol* symbol, int64_t offset = 0) const {
        const MCExpr* value = MCSymbolRefExpr::create(symbol, OutContext);
        if (offset != 0)
            value = MCBinaryExpr::createAdd(value, MCConstantExpr::create(offset, OutContext),
                                            OutContext);
        return MCOperand::createExpr(value);
    }

    MCOperand lower(const MachineOperand& operand) const {
        switch (operand.getType()) {
        case MachineOperand::MO_Register: return MCOperand::createReg(operand.getReg());
        case MachineOperand::MO_Immediate: return MCOperand::createImm(operand.getImm());
        case MachineOperand::MO_MachineBasicBlock: return address(operand.getMBB()->getSymbol());
        case MachineOperand::MO_GlobalAddress:
            return address(getSymbol(operand.getGlobal()), operand.getOffset());
        case MachineOperand::MO_ExternalSymbol:
            return address(GetExternalSymbolSymbol(operand.getSymbolName()));
        case MachineOperand::MO_BlockAddress:
            return address(GetBlockAddressSymbol(operand.getBlockAddress()), operand.getOffset());
        case MachineOperand::MO_JumpTableIndex: return address(GetJTISymbol(operand.getIndex()));
        case MachineOperand::MO_ConstantPoolIndex:
            return address(GetCPISymbol(operand.getIndex()), operand.getOffset());
        default: report_fatal_error("the AVR32 back end cannot print this kind of operand");
        }
    }

    /// Bytes since the first use of the pool that is still to be written.
    int sincePool_ = 0;
};

} // namespace

void Avr32::registerPrinter(Target& target) {
    const RegisterMCAsmInfo<Syntax> syntax(target);
    const RegisterAsmPrinter<Printer> printer(target);
    TargetRegistry::RegisterMCInstrInfo(target, [] {
        auto* instructions = new MCInstrInfo;
        InitAvr32MCInstrInfo(instructions);
        return instructions;
    });
    TargetRegistry::RegisterMCRegInfo(target, [](const Triple&) {
        auto* registers = new MCRegisterInfo;
        InitAvr32MCRegisterInfo(registers, LR);
        return registers;
    });
    TargetRegistry::RegisterMCInstPrinter(
        target,
        [](const Triple&, unsigned, const MCAsmInfo& assembly, const MCInstrInfo& instructions,
           const MCRegisterInfo& registers) -> MCInstPrinter* {
            return new Avr32InstPrinter(assembly, instructions, registers);
        });
}

} // namespace llvm
