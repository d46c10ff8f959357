// Puts the parts of the back end together, and gives it the pipeline's latencies.

#include "firmware/toolchain/compiler/back_end/frame.h"
#include "sim/cpu/avr32/core/timing.h"

#include <llvm/CodeGen/MachineScheduler.h>
#include <llvm/CodeGen/Passes.h>
#include <llvm/CodeGen/SelectionDAGTargetInfo.h>
#include <llvm/CodeGen/TargetLowering.h>
#include <llvm/CodeGen/TargetLoweringObjectFileImpl.h>
#include <llvm/CodeGen/TargetPassConfig.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Target/TargetMachine.h>

#define DEBUG_TYPE "avr32"
#define GET_SUBTARGETINFO_MC_DESC
#define GET_SUBTARGETINFO_HEADER
#define GET_SUBTARGETINFO_CTOR
#include "avr32_subtarget.inc"

namespace llvm {
namespace {

namespace timing = tonebench::avr32::timing;

constexpr const char* kCore = "ap";

timing::Cost costOf(const MachineInstr& instruction) {
    using enum Avr32::Traits::Unit;
    const bool accumulates = instruction.getNumOperands() > 1 &&
                             instruction.getOperand(1).isReg() &&
                             instruction.getOperand(1).isTied();
    switch (Avr32::Traits(instruction).unit()) {
    case loadWord: return timing::kLoadWord;
    case loadNarrow: return timing::kLoadNarrow;
    case multiplyHalf: return timing::kMultiplyHalf;
    case multiplyWord: return accumulates ? timing::kMacWord : timing::kMultiplyWord;
    case multiplyDouble: return accumulates ? timing::kMacDouble : timing::kMultiplyDouble;
    case divide: return timing::kDivide;
    default: return timing::kAlu;
    }
}

class Subtarget final : public Avr32GenSubtargetInfo {
public:
    explicit Subtarget(const TargetMachine& machine)
        : Avr32GenSubtargetInfo(machine.getTargetTriple(), kCore, kCore, ""),
          lowering_(Avr32::createLowering(machine, registers_)) {}

    const TargetInstrInfo* getInstrInfo() const override { return &instructions_; }
    const TargetRegisterInfo* getRegisterInfo() const override { return &registers_; }
    const TargetFrameLowering* getFrameLowering() const override { return &frames_; }
    const TargetLowering* getTargetLowering() const override { return lowering_.get(); }
    const SelectionDAGTargetInfo* getSelectionDAGInfo() const override { return &graphInfo_; }
    bool enableMachineScheduler() const override { return true; }
    bool enableSubRegLiveness() const override { return true; }
    bool useAA() const override { return true; }

    void overrideSchedPolicy(MachineSchedPolicy& policy, unsigned) const override {
        policy.ShouldTrackPressure = true;
    }

    void adjustSchedDependency(SUnit* producer, int result, SUnit* consumer, int operand,
                               SDep& edge, const TargetSchedModel*) const override {
        if (edge.getKind() != SDep::Data || !producer->isInstr() || result != 0)
            return;
        unsigned latency = costOf(*producer->getInstr()).latency;
        if (consumer->isInstr() && consumer->getInstr()->mayStore() && operand == 0 && latency > 1)
            latency -= timing::kStoreDataLate;
        edge.setLatency(latency);
    }

private:
    Avr32InstrInfo instructions_;
    Avr32RegisterInfo registers_;
    Avr32FrameLowering frames_;
    SelectionDAGTargetInfo graphInfo_;
    std::unique_ptr<TargetLowering> lowering_;
};

class Passes final : public TargetPassConfig {
public:
    Passes(LLVMTargetMachine& machine, PassManagerBase& manager)
        : TargetPassConfig(machine, manager) {
        substitutePass(&PostRASchedulerID, &PostMachineSchedulerID);
    }

    bool addInstSelector() override {
        addPass(Avr32::createSelection(*TM, getOptLevel()));
        return false;
    }
    void addPreEmitPass2() override { addPass(Avr32::createFinishing()); }
};

struct Conventions : PassInfoMixin<Conventions> {
    static PreservedAnalyses run(Module& module, ModuleAnalysisManager&) {
        Avr32::applyConventions(module);
        return PreservedAnalyses::none();
    }
    static bool isRequired() { return true; }
};

class Machine final : public LLVMTargetMachine {
public:
    Machine(const Target& target, const Triple& triple, StringRef, StringRef,
            const TargetOptions& options, std::optional<Reloc::Model>,
            std::optional<CodeModel::Model>, CodeGenOptLevel level, bool)
        : LLVMTargetMachine(target, tonebench::compiler::kDataLayout, triple, kCore, "", options,
                            Reloc::Static, CodeModel::Small, level),
          subtarget_(*this) {
        initAsmInfo();
    }

    const TargetSubtargetInfo* getSubtargetImpl(const Function&) const override {
        return &subtarget_;
    }
    TargetLoweringObjectFile* getObjFileLowering() const override { return sections_.get(); }
    TargetPassConfig* createPassConfig(PassManagerBase& manager) override {
        return new Passes(*this, manager);
    }
    void registerPassBuilderCallbacks(PassBuilder& builder) override {
        builder.registerPipelineStartEPCallback(
            [](ModulePassManager& passes, OptimizationLevel) { passes.addPass(Conventions()); });
    }

private:
    Subtarget subtarget_;
    std::unique_ptr<TargetLoweringObjectFile> sections_ =
        std::make_unique<TargetLoweringObjectFileELF>();
};

} // namespace
} // namespace llvm

void tonebench::compiler::registerBackEnd() {
    using namespace llvm;
    static Target target;
    const RegisterTarget<Triple::le32> name(target, "avr32", "Atmel AVR32", "Avr32");
    const RegisterTargetMachine<Machine> machine(target);
    TargetRegistry::RegisterMCSubtargetInfo(target, [](const Triple& triple, StringRef, StringRef) {
        return createAvr32MCSubtargetInfoImpl(triple, kCore, kCore, "");
    });
    Avr32::registerPrinter(target);
}
