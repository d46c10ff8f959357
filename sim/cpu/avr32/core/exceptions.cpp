// Entering and leaving events, and deciding when an exception is the end of the run.

#include "sim/cpu/avr32/core/core.h"
#include "sim/cpu/avr32/isa/instruction.h"

#include <fmt/core.h>

namespace tonebench::avr32 {
namespace {

constexpr uint32_t kSupervisorCallHandler = 0x100;
constexpr uint32_t kErasedFlash = 0xffffffff;

std::string_view nameOf(Exception exception) {
    switch (exception) {
    case Exception::DataBusError: return "data bus error";
    case Exception::InstructionBusError: return "instruction bus error";
    case Exception::InstructionAddress: return "instruction address error";
    case Exception::IllegalOpcode: return "illegal opcode";
    case Exception::Unimplemented: return "unimplemented instruction";
    case Exception::PrivilegeViolation: return "privilege violation";
    case Exception::CoprocessorAbsent: return "absent coprocessor";
    case Exception::ReadAddress: return "read address error";
    case Exception::WriteAddress: return "write address error";
    case Exception::InstructionProtection:
    case Exception::ReadProtection:
    case Exception::WriteProtection:
    case Exception::PageModified: return "page protection";
    default: return "TLB miss";
    }
}

/// RSR and RAR each start with the supervisor's.
unsigned bankOf(Mode mode) {
    return static_cast<unsigned>(mode) - static_cast<unsigned>(Mode::Supervisor);
}

} // namespace

void Core::enterEvent(Mode eventMode, uint32_t returnAddress, uint32_t handler, uint32_t masks) {
    const uint32_t status = state_.registers.status();
    systemRegister(SystemRegister::RsrSup, bankOf(eventMode)) = status;
    systemRegister(SystemRegister::RarSup, bankOf(eventMode)) = returnAddress;
    stall(timing::kEventEntry);
    jumpWithStatus(handler, (status & ~(7U << sr::kMode)) | masks |
                                static_cast<uint32_t>(eventMode) << sr::kMode);
}

void Core::raise(Exception exception, uint32_t address) {
    const bool masked = bitIsSet(state_.registers.otherStatus, sr::kExceptionMask);
    const bool isBusError =
        exception == Exception::DataBusError || exception == Exception::InstructionBusError;
    const auto offset =
        static_cast<uint32_t>(masked && !isBusError ? Exception::Unrecoverable : exception);
    const uint32_t handler = systemRegister(SystemRegister::Evba) + offset;
    // Programs that use interrupts alone point EVBA at their start-up code and leave EM set.
    const bool lacksVectors =
        !state_.hasVectors ||
        (masked && physicalAddress(systemRegister(SystemRegister::Evba)) == 0);
    if (lacksVectors || (masked && mode() == Mode::Exception) || isDeadEnd(handler)) {
        halt(Blame::Firmware,
             fmt::format("{}: {}", nameOf(exception), explain(exception, address)));
        return;
    }

    if (masked || !isTlbMiss(exception))
        system().diagnostics().warn(
            Blame::Firmware,
            fmt::format("an exception ({}) went to the firmware's handler", nameOf(exception)));
    idle().noteEffect();
    systemRegister(SystemRegister::Ecr) = offset / 4;
    if (exception == Exception::DataBusError)
        systemRegister(SystemRegister::Bear) = physicalAddress(address);
    if (isFromMmu(exception)) {
        state_.mmu.noteFault(exception, address);
        systemRegister(SystemRegister::Tlbear) = address;
    }
    enterEvent(Mode::Exception, pc(), handler, 1U << sr::kExceptionMask | 1U << sr::kGlobalMask);
    abandonFor(progress().location);
}

/// Whether the board would only hang or run wild there, so that stopping at the cause helps more.
bool Core::isDeadEnd(uint32_t handler) const {
    constexpr int kMostHops = 4;
    constexpr int32_t kAlways = 15;

    for (int hop = 0; hop < kMostHops; ++hop) {
        const std::optional<uint32_t> word = instructionAt(handler);
        if (!word || *word == kErasedFlash)
            return true;
        const Instruction first = decode(*word);
        if (first.op == Op::rjmp)
            handler += first.operands[0];
        else if (first.op == Op::brLong && first.operands[0] == kAlways)
            handler += first.operands[1];
        else
            return first.op == Op::breakpoint || first.op == Op::invalid;
    }
    return true;
}

std::string Core::explain(Exception exception, uint32_t address) const {
    const uint32_t word = instructionAt(pc()).value_or(0);
    switch (exception) {
    case Exception::DataBusError:
        return fmt::format("there is no memory or peripheral at {:#010x}", address);
    case Exception::InstructionBusError:
        return fmt::format("execution reached {:#010x}, where there is no memory", address);
    case Exception::InstructionAddress:
    case Exception::ReadAddress:
    case Exception::WriteAddress:
        return state_.mmu.translate(address, Use::Read, mode() != Mode::Application).refusal ==
                       Exception::ReadAddress
                   ? fmt::format("{:#010x} is out of reach in application mode", address)
                   : fmt::format("{:#010x} is not aligned", address);
    case Exception::PrivilegeViolation:
        return fmt::format("`{}` is not allowed in this mode", disassemble(pc()));
    case Exception::CoprocessorAbsent:
        return fmt::format("the AP7000 has no coprocessor for `{}`", disassemble(pc()));
    default:
        if (isFromMmu(exception))
            return fmt::format("no page allows this use of {:#010x}", address);
        if (word == kErasedFlash)
            return "execution left the program and ran into 0xffffffff, as in erased flash";
        if (decode(word).op != Op::invalid)
            return fmt::format("the AP7000 lacks `{}`; build with -mpart=ap7000",
                               disassemble(pc()));
        return fmt::format("{:#06x} is not an instruction",
                           instructionLength(word >> 16) == 2 ? word >> 16 : word);
    }
}

void Core::stopAt(Unmodelled part) {
    halt(Blame::NotModelled, part == Unmodelled::Java
                                 ? "the Java extension is not modelled"
                                 : "the pixel coprocessor (PICO) is not modelled");
}

void Core::halt(Blame blame, std::string message) {
    system().fault(blame, std::move(message));
    abandonFor(progress().location);
}

void Core::supervisorCall() {
    const uint32_t handler = systemRegister(SystemRegister::Evba) + kSupervisorCallHandler;
    idle().noteEffect();
    if (mode() <= Mode::Supervisor) {
        enterEvent(Mode::Supervisor, pc() + 2, handler, 0);
        return;
    }
    reg(kLr) = pc() + 2;
    stall(timing::kEventEntry);
    jumpWithStatus(handler, state_.registers.status());
}

void Core::returnFromCall(SystemRegister status, SystemRegister address) {
    stall(timing::kEventReturn);
    jumpWithStatus(systemRegister(address), systemRegister(status));
}

void Core::returnFromEvent() {
    stall(timing::kEventReturn);
    if (mode() != Mode::Exception)
        leaveHandler();
    const unsigned bank = bankOf(mode());
    jumpWithStatus(systemRegister(SystemRegister::RarSup, bank),
                   systemRegister(SystemRegister::RsrSup, bank) & ~(1U << sr::kLock));
}

} // namespace tonebench::avr32
