#include "sim/devices/ap7000/intc.h"

#include "sim/devices/common/register_table.h"

#include <bit>

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t { IPR = 0x000, IRR = 0x100, ICR3 = 0x200, ICR0 = 0x20c };

std::span<const Register> table() {
    static const RegisterTable registers{
        {{"IPR", IPR, kReadWrite, 0, "OFFSET:13-0 INTLEV:31-30"}, 64},
        {{"IRR", IRR, kReadOnly}, 64},
        {{"ICR3", ICR3, kReadOnly, 0, "CAUSE:5-0"}},
        {{"ICR2", ICR3 + 4, kReadOnly, 0, "CAUSE:5-0"}},
        {{"ICR1", ICR3 + 8, kReadOnly, 0, "CAUSE:5-0"}},
        {{"ICR0", ICR0, kReadOnly, 0, "CAUSE:5-0"}},
    };
    return registers.rows();
}

constexpr unsigned kLevelPosition = 30;
constexpr uint32_t kAutovector = lowMask(14);

} // namespace

Intc::Intc(System& system, const Clock& busClock) : Block(system, "INTC", table(), &busClock) {
    keep(state_);
}

InterruptLine Intc::addLine(std::string name, unsigned group, unsigned line) {
    sources_.at(group).at(line) = system().addInterruptSource(std::move(name));
    return {*this, group, line};
}

void Intc::reset() {
    state_.groupsAtLevel = {~uint64_t{0}, 0, 0, 0};
    state_.autovectors = {};
    arbitrate();
}

uint32_t Intc::readRegister(uint32_t offset) {
    if (offset >= ICR3) {
        const uint64_t pending = pendingAt((ICR0 - offset) / 4);
        return pending != 0 ? std::countr_zero(pending) : 0;
    }
    if (offset >= IRR)
        return state_.lines[(offset - IRR) / 4];
    const unsigned group = offset / 4;
    uint32_t level = 0;
    while ((state_.groupsAtLevel[level] >> group & 1) == 0)
        ++level;
    return level << kLevelPosition | state_.autovectors[group];
}

void Intc::writeRegister(uint32_t offset, uint32_t value) {
    const unsigned group = offset / 4;
    for (uint64_t& groups : state_.groupsAtLevel)
        groups &= ~(uint64_t{1} << group);
    state_.groupsAtLevel[value >> kLevelPosition] |= uint64_t{1} << group;
    state_.autovectors[group] = value & kAutovector;
    arbitrate();
}

void Intc::toggleLine(unsigned group, unsigned line) {
    const uint8_t lines = state_.lines[group] ^= 1U << line;
    state_.pendingGroups &= ~(uint64_t{1} << group);
    state_.pendingGroups |= uint64_t{lines != 0} << group;
    system().monitor().interruptLineChanged(system().now(), sources_[group][line],
                                            bitIsSet(lines, line));
    arbitrate();
}

uint64_t Intc::pendingAt(unsigned level) const {
    return state_.pendingGroups & state_.groupsAtLevel[level];
}

/// The highest level wins, and within it the lowest group.
Intc::Request Intc::mostUrgent() {
    if (state_.pendingGroups == 0)
        return kNoRequest;
    uint16_t level = 3;
    while (pendingAt(level) == 0)
        --level;
    const unsigned group = std::countr_zero(pendingAt(level));
    return {state_.autovectors[group], sourceOf(group), level};
}

/// The hardware names only the group. Atmel's dispatchers serve its highest line first.
InterruptSource Intc::sourceOf(unsigned group) const {
    return sources_[group][std::bit_width(state_.lines[group] | 1U) - 1];
}

void Intc::arbitrate() {
    const Request winner = mostUrgent();
    if (winner == state_.request)
        return;
    state_.request = winner;
    requestChanged_();
}

} // namespace tonebench::ap7000
