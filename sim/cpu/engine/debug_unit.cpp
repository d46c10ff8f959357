#include "sim/cpu/engine/debug_unit.h"

#include "sim/cpu/engine/core.h"

#include <fmt/core.h>

namespace tonebench::engine {

void DebugUnit::setBreakpoints(std::span<const uint32_t> addresses) {
    if (std::equal(addresses.begin(), addresses.end(), breakpoints_.begin(), breakpoints_.end(),
                   [](uint32_t address, const Breakpoint& old) { return address == old.address; }))
        return;
    breakpoints_.clear();
    for (const uint32_t address : addresses)
        breakpoints_.push_back({address, physicalAddress(address)});
    core_.retireAllCode();
}

bool DebugUnit::findBreakpoint(uint32_t pc) const {
    const uint32_t physical = physicalAddress(pc);
    return std::any_of(breakpoints_.begin(), breakpoints_.end(), [&](const Breakpoint& point) {
        return point.address == pc || point.physical == physical;
    });
}

void DebugUnit::setTracing(bool tracing) {
    tracing_ = tracing;
    core_.yield();
}

bool DebugUnit::step() {
    if (listener_->stopsBefore(core_.pc()))
        return false;
    core_.idle_.forbidSkip();
    faulted_ = false;
    stepping_ = true;
    core_.stepInstruction();
    stepping_ = false;
    listener_->executed(faulted_);
    return true;
}

void DebugUnit::trap() {
    if (stepping_)
        return;
    --core_.progress_.instructions; // Executors count an abandoned instruction.
    core_.abandonFor(core_.location());
    core_.yield();
}

void DebugUnit::setWatchpoints(std::span<const Watchpoint> watchpoints) {
    if (std::equal(watchpoints.begin(), watchpoints.end(), watches_.begin(), watches_.end(),
                   std::equal_to<Watchpoint>()))
        return;
    watches_.clear();
    watchesReads_ = false;
    for (const Watchpoint& watchpoint : watchpoints) {
        watches_.push_back({watchpoint, physicalAddress(watchpoint.address)});
        watchesReads_ |= watchpoint.reads;
    }
    core_.retireAllCode();
}

bool DebugUnit::watches(uint32_t physical, uint32_t size) const {
    return std::any_of(watches_.begin(), watches_.end(),
                       [&](const Watch& watch) { return watch.overlaps(physical, size); });
}

void DebugUnit::noteAccess(uint32_t physical, uint32_t size, bool written) {
    for (const Watch& watch : watches_) {
        if (watch.overlaps(physical, size) && (written ? watch.writes : watch.reads)) {
            core_.idle_.forbidSkip();
            return listener_->accessed(watch, written);
        }
    }
}

uint32_t DebugUnit::physicalAddress(uint32_t address) const {
    return core_.physicalAddress(address);
}

uint32_t DebugUnit::handlerDepth() const {
    return core_.progress_.handlerDepth;
}

uint32_t DebugUnit::generalRegister(unsigned number) {
    const uint32_t* word = core_.generalRegister(number);
    return word != nullptr ? *word : 0;
}

std::vector<RegisterValue> DebugUnit::allRegisters() const {
    std::vector<RegisterValue> values = core_.registers();
    core_.addHiddenRegisters(values);
    return values;
}

void DebugUnit::takeRequests() {
    while (!core_.system_.halted() && core_.takeRequest())
        core_.abandoned_ = false;
}

bool DebugUnit::writeRegister(std::string_view name, uint32_t value) {
    if (name == "pc") {
        core_.progress_.location.pc = value & ~1U;
        if (core_.progress_.asleep)
            core_.wake();
        return true;
    }
    for (unsigned number = 0; number <= kLr; ++number) {
        uint32_t* word = core_.generalRegister(number);
        if (word != nullptr && name == (number == kSp   ? "sp"
                                        : number == kLr ? "lr"
                                                        : fmt::format("r{}", number))) {
            *word = value;
            return true;
        }
    }
    return core_.writeNamedRegister(name, value);
}

bool DebugUnit::writeMemory(uint32_t address, std::span<const uint8_t> bytes) {
    const std::span<uint8_t> memory =
        core_.system_.bus().memoryAt(physicalAddress(address), bytes.size());
    if (memory.size() != bytes.size())
        return false;
    std::copy(bytes.begin(), bytes.end(), memory.begin());
    core_.retireAllCode();
    return true;
}

} // namespace tonebench::engine
