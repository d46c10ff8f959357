#include "sim/debug/program.h"

#include "sim/cpu/avr32/isa/instruction.h"
#include "sim/debug/places.h"
#include "sim/kernel/bits.h"
#include "sim/profile/code_names.h"

#include <algorithm>
#include <filesystem>

namespace tonebench::debug {
namespace {

using Flow = Program::Flow;

Flow avr32Flow(uint32_t word) {
    using avr32::Op;
    const avr32::Instruction instruction = avr32::decode(word);
    const auto& operands = instruction.operands;
    const auto returnIf = [](bool returns) { return returns ? Flow::Return : Flow::Plain; };
    switch (instruction.op) {
    case Op::rcallShort:
    case Op::rcallLong:
    case Op::icall:
    case Op::mcall:
    case Op::acall: return Flow::Call;
    case Op::retCond:
    case Op::rete:
    case Op::rets: return Flow::Return;
    case Op::popm: return returnIf(bitIsSet(avr32::expandList8(operands[0]), kPc));
    case Op::ldm: return returnIf(bitIsSet(operands[2], kPc));
    case Op::movReg: return returnIf(operands[0] == avr32::kPc && operands[1] == avr32::kLr);
    case Op::ldwPostInc: return returnIf(operands[0] == avr32::kPc);
    default: return Flow::Plain;
    }
}

struct Pattern {
    uint32_t mask;
    uint32_t bits;
    Flow flow;
};

constexpr Pattern kThumbPatterns[] = {
    {0xf800c000, 0xf000c000, Flow::Call},     // bl, blx
    {0xff870000, 0x47800000, Flow::Call},     // blx Rm
    {0xffff0000, 0x47700000, Flow::Return},   // bx lr
    {0xffff0000, 0x46f70000, Flow::Return},   // mov pc, lr
    {0xff000000, 0xbd000000, Flow::Return},   // pop {..., pc}
    {0xffff8000, 0xe8bd8000, Flow::Return},   // pop.w {..., pc}
    {0xffffff00, 0xf85dfb00, Flow::Return},   // ldr pc, [sp], #n
    {0xff870000, 0x47000000, Flow::TailCall}, // bx Rm
};
constexpr Pattern kArmPatterns[] = {
    {0xfe000000, 0xfa000000, Flow::Call},   // blx
    {0x0f000000, 0x0b000000, Flow::Call},   // bl
    {0x0ffffff0, 0x012fff30, Flow::Call},   // blx Rm
    {0x0fffffff, 0x012fff1e, Flow::Return}, // bx lr
    {0x0fefffff, 0x01a0f00e, Flow::Return}, // mov pc, lr
    {0x0e108000, 0x08108000, Flow::Return}, // ldm ..., {..., pc}
    {0x0ffff000, 0x049df000, Flow::Return}, // ldr pc, [sp], #n
};

Flow flowBy(std::span<const Pattern> patterns, uint32_t word) {
    for (const Pattern& pattern : patterns)
        if ((word & pattern.mask) == pattern.bits)
            return pattern.flow;
    return Flow::Plain;
}

Architecture architectureOf(const Processor& processor) {
    const std::vector<RegisterValue> registers = processor.registers();
    return findRegister(registers, "xpsr")   ? Architecture::CortexM
           : findRegister(registers, "cpsr") ? Architecture::CortexA
                                             : Architecture::Avr32;
}

} // namespace

std::optional<uint32_t> findRegister(std::span<const RegisterValue> registers,
                                     std::string_view name) {
    for (const RegisterValue& candidate : registers)
        if (candidate.name == name)
            return candidate.value;
    return std::nullopt;
}

std::string readableName(const std::string& symbol) {
    const std::string plain = symbol.substr(0, symbol.find('.', 1));
    return demangle(plain).value_or(plain);
}

Program::Program(const Image& image, const Processor& processor)
    : image_(image), processor_(processor), architecture_(architectureOf(processor)) {
    for (const Symbol& symbol : image.symbols) {
        if (symbol.name.starts_with("__gnu_thumb1_case"))
            switchHelpers_.push_back(&symbol);
        else if (symbol.kind == Symbol::Kind::Function)
            functionStarts_.push_back(symbol.address);
    }
    std::sort(functionStarts_.begin(), functionStarts_.end());
}

ByteOrder Program::byteOrder() const {
    return architecture_ == Architecture::Avr32 ? ByteOrder::Big : ByteOrder::Little;
}

const ElfDetails& Program::details() const {
    return details_ ? *details_ : details_.emplace(image_);
}

std::optional<uint32_t> Program::read(uint32_t address, unsigned size) const {
    const std::span<const uint8_t> bytes = processor_.memoryAt(address, size);
    return bytes.empty() ? std::nullopt : std::optional(loadValue(bytes.data(), size, byteOrder()));
}

// Instructions.

bool Program::isThumb(uint32_t address) const {
    constexpr unsigned kThumbBit = 5;
    if (architecture_ != Architecture::CortexA)
        return architecture_ == Architecture::CortexM;
    if (const char content = details().contentAt(address); content != 0)
        return content == 't';
    return bitIsSet(findRegister(processor_.registers(), "cpsr").value_or(0), kThumbBit);
}

uint32_t Program::wordAt(uint32_t address) const {
    if (architecture_ != Architecture::Avr32 && !isThumb(address))
        return read(address).value_or(0);
    return read(address, 2).value_or(0) << 16 | read(address + 2, 2).value_or(0);
}

unsigned Program::lengthAt(uint32_t address) const {
    constexpr uint32_t kFirstWideThumb = 0xe800;
    const uint32_t first = read(address, 2).value_or(0);
    if (architecture_ == Architecture::Avr32)
        return avr32::instructionLength(first);
    return isThumb(address) && first < kFirstWideThumb ? 2 : 4;
}

Flow Program::encodedFlowAt(uint32_t pc) const {
    if (architecture_ == Architecture::Avr32)
        return avr32Flow(wordAt(pc));
    return isThumb(pc) ? flowBy(kThumbPatterns, wordAt(pc)) : flowBy(kArmPatterns, wordAt(pc));
}

bool Program::followsCall(uint32_t address) const {
    const auto isCall = [&](unsigned length) {
        return lengthAt(address - length) == length &&
               encodedFlowAt(address - length) == Flow::Call;
    };
    return isCall(4) || isCall(2);
}

bool Program::startsFunction(uint32_t pc) const {
    return std::binary_search(functionStarts_.begin(), functionStarts_.end(), linked(pc));
}

Flow Program::flowAt(uint32_t pc, uint32_t next) const {
    if (next == pc + lengthAt(pc))
        return Flow::Plain;
    for (const Symbol* helper : switchHelpers_)
        if (next == helper->address || pc - helper->address < helper->size)
            return Flow::Plain;
    const Flow flow = encodedFlowAt(pc);
    const auto staysInFunction = [&] {
        const Symbol* function = image_.functionAt(linked(pc));
        return function != nullptr && linked(next) - function->address < function->size;
    };
    if (flow == Flow::Return)
        return flow;
    // Thumb code makes its longest jumps with `bl`.
    if (flow == Flow::Call)
        return isThumb(pc) && !startsFunction(next) && staysInFunction() ? Flow::Plain : flow;
    if (startsFunction(next))
        return staysInFunction() ? Flow::Plain : Flow::TailCall;
    return flow == Flow::TailCall && followsCall(next) ? Flow::Return : Flow::Plain;
}

// Lines and functions.

uint32_t Program::linked(uint32_t pc) const {
    // The image's own answer searches all symbols, which is too slow for every instruction.
    if (image_.mirrors.empty() || image_.sourceLineAt(pc))
        return pc;
    for (const uint32_t offset : image_.mirrors)
        if (pc >= offset && image_.sourceLineAt(pc - offset))
            return pc - offset;
    return image_.linkedAddress(pc);
}

const ElfDetails::Statement* Program::statementAt(uint32_t linkedPc) const {
    const auto& statements = details().statements();
    const auto after = std::upper_bound(
        statements.begin(), statements.end(), linkedPc,
        [](uint32_t address, const ElfDetails::Statement& next) { return address < next.address; });
    return after != statements.begin() && after[-1].address == linkedPc ? &after[-1] : nullptr;
}

bool Program::startsStatement(uint32_t pc) const {
    return statementAt(linked(pc)) != nullptr;
}

bool Program::Scope::isInside(const InlinedCall* call) const {
    return std::find(inlined.begin(), inlined.end(), call) != inlined.end();
}

std::optional<SourceLine> Program::Scope::lineSeenFrom(const Scope& outer) const {
    for (const InlinedCall* call : inlined)
        if (!outer.isInside(call))
            return call->caller;
    return line;
}

Program::Scope Program::scopeAt(uint32_t pc, bool beforeInlined) const {
    pc = linked(pc);
    Scope scope{image_.sourceLineAt(pc), {}};
    if (const ElfDetails::Statement* statement = statementAt(pc))
        scope.line = SourceLine{details().files()[statement->file], statement->line};
    for (const InlinedCall& call : details().inlinedCalls()) {
        if (!call.contains(pc))
            continue;
        if (beforeInlined && call.entry == pc) {
            scope.line = call.caller;
            break;
        }
        scope.inlined.push_back(&call);
    }
    return scope;
}

bool Program::hasSourceLike(uint32_t pc, const std::optional<SourceLine>& known) const {
    std::error_code error;
    const std::optional<SourceLine> line = image_.sourceLineAt(linked(pc));
    return line && (std::filesystem::exists(line->file, error) || !known ||
                    !std::filesystem::exists(known->file, error));
}

std::string Program::functionAt(uint32_t pc) const {
    const Symbol* function = image_.functionAt(linked(pc));
    return function != nullptr ? readableName(function->name) : "";
}

Program::Place Program::find(const std::string& place) const {
    return findPlace(*this, place);
}

} // namespace tonebench::debug
