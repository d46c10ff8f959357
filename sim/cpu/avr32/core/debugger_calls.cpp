// newlib asks a debugger for its system calls: a number in R8, then `breakpoint`. The simulator
// plays that debugger. It offers a console and a clock, and never a file of the host.

#include "sim/cpu/avr32/core/core.h"
#include "sim/cpu/avr32/isa/instruction.h"
#include "sim/cpu/engine/console.h"

namespace tonebench::avr32 {
namespace {

enum Call : uint32_t {
    kClose = 2,
    kRead = 3,
    kWrite = 4,
    kFileStatus = 9,
    kTimeOfDay = 10,
    kIsTerminal = 11,
    kExit = 13,
    kLastCall = 14,
};

constexpr uint32_t kNoSuchCall = 88; // newlib's ENOSYS
constexpr uint32_t kLastConsoleFile = 2;
constexpr uint32_t kCharacterDevice = 0020666;

} // namespace

void Core::breakpoint() {
    idle().noteEffect();
    const uint32_t status = state_.registers.status();
    uint32_t next = pc() + 2;
    if (bitIsSet(status, sr::kDebugMask)) {
        jumpWithStatus(next, status);
        return;
    }

    // The two instructions that follow are newlib's answer for when no debugger is attached.
    const uint32_t number = reg(8);
    const bool newlibFollows = instructionAt(next) == encode(Op::movImm8, {12, -1});
    if (number != kWrite && number != kExit && !(newlibFollows && number <= kLastCall)) {
        halt(Blame::Firmware, "it stopped itself with a `breakpoint` instruction");
        return;
    }
    if (number == kExit) {
        system().exit(static_cast<int32_t>(reg(12)));
        return;
    }
    const std::optional<int32_t> result = serveDebuggerCall(number);
    reg(12) = result.value_or(-1);
    reg(11) = result ? 0 : kNoSuchCall;
    for (int skipped = 0; skipped < 2; ++skipped)
        next += instructionLength(instructionAt(next).value_or(0) >> 16);
    jumpWithStatus(next, status);
}

std::optional<int32_t> Core::serveDebuggerCall(uint32_t number) {
    if (number == kTimeOfDay) {
        const auto seconds = static_cast<uint32_t>(time() / kSecond);
        const auto microseconds = static_cast<uint32_t>(time() % kSecond / kMicrosecond);
        return storeForDebugger(reg(12), std::array{seconds, 0U, microseconds}) ? std::optional(0)
                                                                                : std::nullopt;
    }
    if (reg(12) > kLastConsoleFile)
        return std::nullopt;

    switch (number) {
    case kWrite: {
        const std::span<const uint8_t> text = memoryAt(reg(11), reg(10));
        if (text.size() != reg(10))
            return std::nullopt;
        return engine::printForFirmware(*this,
                                        {reinterpret_cast<const char*>(text.data()), text.size()});
    }
    case kFileStatus:
        // As a terminal, the console makes printf flush each line.
        return storeForDebugger(reg(11), std::array<uint32_t, 16>{0, 0, kCharacterDevice})
                   ? std::optional(0)
                   : std::nullopt;
    case kIsTerminal: return 1;
    case kRead:
    case kClose: return 0;
    default: return std::nullopt;
    }
}

bool Core::storeForDebugger(uint32_t address, std::span<const uint32_t> words) {
    if (address % 4 != 0 || memoryAt(address, words.size_bytes()).empty())
        return false;
    uint32_t physical = physicalAddress(address);
    for (const uint32_t word : words) {
        writeRegion(*system().bus().find(physical), physical, 4, word);
        physical += 4;
    }
    return true;
}

} // namespace tonebench::avr32
