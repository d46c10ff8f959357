// What a fault's report and a debugger see of the core.

#include "sim/cpu/arm/common/disassembler.h"
#include "sim/cpu/arm/cortex_a9/core.h"

#include <fmt/core.h>

namespace tonebench::cortex_a9 {
namespace {

constexpr std::pair<std::string_view, uint32_t> kModes[] = {
    {"usr", cpsr::kUser},       {"fiq", cpsr::kFiq},   {"irq", cpsr::kIrq},
    {"svc", cpsr::kSupervisor}, {"abt", cpsr::kAbort}, {"und", cpsr::kUndefined}};

bool hasUsedFpu(const arm::Registers& now) {
    return now.s != decltype(now.s){} || now.fpscr() != 0;
}

void addFloats(const arm::Registers& now, std::vector<RegisterValue>& values) {
    values.push_back({"fpscr", now.fpscr()});
    for (arm::Reg number = 0; number < now.s.size(); ++number)
        values.push_back({fmt::format("s{}", number), now.s[number]});
}

} // namespace

std::vector<RegisterValue> Core::registers() const {
    const Registers& now = state_.registers;
    std::vector<RegisterValue> values;
    values.reserve(96);
    for (arm::Reg number = 0; number < arm::SP; ++number)
        values.push_back({fmt::format("r{}", number), now.r[number]});
    values.insert(values.end(), {{"sp", now.r[arm::SP]},
                                 {"lr", now.r[arm::LR]},
                                 {"pc", pc()},
                                 {"cpsr", status()},
                                 {"spsr", now.banks[cpsr::bankOf(mode())].spsr}});
    // They would only crowd the report of a fault in firmware that has never used the FPU.
    if (hasUsedFpu(now))
        addFloats(now, values);
    return values;
}

void Core::addHiddenRegisters(std::vector<RegisterValue>& values) const {
    const Registers& now = state_.registers;
    if (!hasUsedFpu(now))
        addFloats(now, values);
    // Looking a register up changes nothing.
    const_cast<Core*>(this)->forEachHiddenRegister([&](std::string name, uint32_t& word) {
        values.push_back({std::move(name), word});
    });
    values.push_back({"sctlr", state_.coprocessors.systemControl});
}

/// S32 to S63 are the halves of D16 to D31.
void Core::forEachHiddenRegister(const std::function<void(std::string, uint32_t&)>& visit) {
    for (arm::Reg number = 32; number < 64; ++number)
        visit(fmt::format("s{}", number), state_.registers.floatWord(number));
    for (const auto& [suffix, ofMode] : kModes) {
        for (arm::Reg number = 8; ofMode <= cpsr::kFiq && number < arm::SP; ++number)
            visit(fmt::format("r{}_{}", number, suffix), banked(number, ofMode));
        visit(fmt::format("sp_{}", suffix), banked(arm::SP, ofMode));
        visit(fmt::format("lr_{}", suffix), banked(arm::LR, ofMode));
        if (ofMode != cpsr::kUser)
            visit(fmt::format("spsr_{}", suffix),
                  state_.registers.banks[cpsr::bankOf(ofMode)].spsr);
    }
    visit("dfsr", state_.coprocessors.dataFaultStatus);
    visit("dfar", state_.coprocessors.dataFaultAddress);
}

bool Core::writeNamedRegister(std::string_view name, uint32_t value) {
    if (name == "cpsr" && cpsr::namesMode(value)) {
        setStatus(value, pc());
        return true;
    }
    if (name == "fpscr") {
        state_.registers.setFpscr(value);
        return true;
    }
    uint32_t* found = name == "spsr" ? &savedStatus() : nullptr;
    const auto consider = [&](const std::string& known, uint32_t& word) {
        found = name == known ? &word : found;
    };
    for (arm::Reg number = 0; number < 32; ++number)
        consider(fmt::format("s{}", number), state_.registers.s[number]);
    forEachHiddenRegister(consider);
    if (found != nullptr)
        *found = value;
    return found != nullptr;
}

engine::ProfileUnit::Stance Core::stance() const {
    const Registers& now = state_.registers;
    return {now.r[arm::SP], now.r[arm::LR] & ~1U, (now.control & cpsr::kMasksIrq) != 0};
}

ProfilePort::Place Core::threadPlace() const {
    return {pc(), interruptedSp_.value_or(state_.registers.r[arm::SP])};
}

/// An odd address is in Thumb code. Others are taken to be in the state that the core is in.
std::string Core::disassemble(uint32_t address) const {
    return disassemble(address & ~1U, address % 4 != 0 || context().thumb);
}

std::string Core::disassemble(uint32_t address, bool thumb) const {
    const std::optional<uint32_t> word = instructionAt(address, thumb);
    if (!word)
        return "(no memory)";
    const std::string text =
        arm::disassemble(thumb ? arm::InstructionSet::Thumb : arm::InstructionSet::Arm,
                         memoryAt(address, !thumb || *word > 0xffff ? 4 : 2), address);
    return text.empty() ? fmt::format(".inst {:#06x}", *word) : text;
}

} // namespace tonebench::cortex_a9
