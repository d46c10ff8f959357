#include "sim/debug/code_frames.h"
#include "sim/debug/exception_frame.h"
#include "sim/debug/inspection.h"

#include <fmt/core.h>

namespace tonebench::debug {
namespace {

constexpr size_t kMostFrames = 200;

/// Goes from a frame to its caller, or to the code that it interrupted.
class Unwinder {
public:
    Unwinder(const Program& program, Processor& processor)
        : program_(program), named_(processor.debugPort()->allRegisters()),
          status_(named(program.architecture() == Architecture::Avr32 ? "sr" : "cpsr")) {
        for (unsigned number = 0; number < kPc; ++number)
            registers_[number] = processor.debugPort()->generalRegister(number);
        registers_[kPc] = processor.pc();
    }

    const GeneralRegisters& registers() const { return registers_; }
    bool interrupted() const { return interrupted_; }
    /// A return address may belong to the next line, or to the next function.
    uint32_t inside() const { return registers_[kPc] - (isCaller_ ? 1 : 0); }

    bool unwind() {
        const GeneralRegisters before = registers_;
        interrupted_ = false;
        if (!(program_.architecture() == Architecture::Avr32 ? leaveAvr32() : leaveArm()))
            return false;
        isCaller_ = !interrupted_;
        if (interrupted_)
            return program_.read(registers_[kPc], 2).has_value();
        // What is no return address is left over from before this frame.
        return program_.followsCall(registers_[kPc]) && registers_[kSp] >= before[kSp] &&
               (registers_[kSp] != before[kSp] || registers_[kPc] != before[kPc]);
    }

private:
    uint32_t named(std::string_view name) const { return findRegister(named_, name).value_or(0); }

    bool leaveAvr32() {
        constexpr std::array kModes = {"app", "sup", "int0", "int1", "int2", "int3", "ex", "nmi"};
        constexpr unsigned kInt3 = 5;
        const auto mode = [this] { return bitField(status_, 22, 3); };

        const std::optional<Caller> caller = unwindByCode(program_, inside(), registers_);
        if (!caller)
            return false;
        registers_ = caller->registers;
        interrupted_ = caller->afterRete && mode() > 1;
        if (!interrupted_)
            return true;
        if (mode() == kInt3)
            registers_[kLr] = named("lr_app");
        registers_[kPc] = named(fmt::format("rar_{}", kModes[mode()]));
        status_ = named(fmt::format("rsr_{}", kModes[mode()]));
        if (mode() == 0)
            registers_[kSp] = named("sp_app");
        return true;
    }

    bool leaveArm() {
        auto caller =
            program_.details().unwind(program_.linked(inside()), registers_,
                                      [this](uint32_t address) { return program_.read(address); });
        // The compiler does not describe the epilogues of ARMv6-M.
        const bool isDescribed = caller && ((*caller)[kPc] >= exception_frame::kFirstReturnCode ||
                                            program_.followsCall((*caller)[kPc] & ~1U));
        if (const auto byCode =
                isDescribed ? std::nullopt : unwindByCode(program_, inside(), registers_))
            caller = byCode->registers;
        if (caller)
            registers_ = *caller;
        else if (isCaller_)
            return false;
        else
            registers_[kPc] = registers_[kLr]; // Right for a leaf, and checked.

        const uint32_t target = registers_[kPc];
        registers_[kPc] &= ~1U;
        if (program_.architecture() == Architecture::CortexA) {
            leaveIrqMode();
        } else if (target >= exception_frame::kFirstReturnCode && target != ~0U) {
            if (bitIsSet(target, exception_frame::kOnProcessStack))
                registers_[kSp] = named("psp");
            exception_frame::pop(program_, target, registers_);
            interrupted_ = true;
        }
        return true;
    }

    void leaveIrqMode() {
        constexpr uint32_t kIrq = 0x12;
        constexpr uint32_t kSupervisor = 0x13;

        // In the outermost frame of a handler, lr holds where the interrupt came.
        if (bitField(status_, 0, 5) != kIrq || program_.followsCall(registers_[kPc]))
            return;
        interrupted_ = true;
        status_ = named("spsr_irq");
        const bool supervisor = bitField(status_, 0, 5) == kSupervisor;
        registers_[kSp] = named(supervisor ? "sp_svc" : "sp_usr");
        registers_[kLr] = named(supervisor ? "lr_svc" : "lr_usr");
    }

    const Program& program_;
    std::vector<RegisterValue> named_;
    uint32_t status_;
    GeneralRegisters registers_{};
    bool isCaller_ = false;
    bool interrupted_ = false;
};

} // namespace

std::vector<StackFrame> callStack(const Debugger& debugger) {
    const Program& program = debugger.program();
    const std::optional<Pause> pause = debugger.pause();
    Unwinder unwinder(program, debugger.simulation().system().processor());
    std::vector<StackFrame> frames;
    do {
        Program::Scope scope =
            program.scopeAt(unwinder.inside(), frames.empty() && pause && pause->beforeInlined);
        StackFrame frame{unwinder.registers()[kPc], unwinder.registers()[kSp], {}, scope.line, true,
                         unwinder.interrupted()};
        for (; !scope.inlined.empty(); scope.inlined.pop_back()) {
            frame.function = scope.inlined.back()->function;
            frames.push_back(frame);
            frame.source = scope.inlined.back()->caller;
            frame.interrupted = false;
        }
        frame.function = program.functionAt(unwinder.inside());
        frame.inlined = false;
        frames.push_back(frame);
    } while (frames.size() < kMostFrames && frames.back().function != "main" && unwinder.unwind());
    return frames;
}

} // namespace tonebench::debug
