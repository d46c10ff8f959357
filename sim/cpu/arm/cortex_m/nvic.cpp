#include "sim/cpu/arm/cortex_m/nvic.h"

#include <bit>
#include <stdexcept>

namespace tonebench::cortex_m {
namespace {

enum NvicOffset : uint32_t {
    kIser = 0,
    kIcer = 0x80,
    kIspr = 0x100,
    kIcpr = 0x180,
    kIabr = 0x200,
    kIpr = 0x300
};
constexpr uint32_t kBankBytes = 0x80;

std::span<const Register> table() {
    static const RegisterList list({}, {{"ISER", kIser, 8},
                                        {"ICER", kIcer, 8},
                                        {"ISPR", kIspr, 8},
                                        {"ICPR", kIcpr, 8},
                                        {"IABR", kIabr, 8, Register::Access::ReadOnly},
                                        {"IPR", kIpr, Nvic::kMostLines / 4}});
    return list.rows();
}

std::vector<std::string> exceptionNames(const CpuConfig& config) {
    std::vector<std::string> names(kFirstInterrupt + 32);
    names[kNmi] = "NMI";
    names[kHardFault] = "HardFault";
    names[kSvCall] = "SVCall";
    names[kPendSv] = "PendSV";
    names[kSysTick] = "SysTick";
    if (config.model != Model::M0) {
        names[kMemManage] = "MemManage";
        names[kBusFault] = "BusFault";
        names[kUsageFault] = "UsageFault";
    }
    for (const InterruptLine& line : config.lines) {
        if (line.number >= Nvic::kMostLines)
            throw std::logic_error("the NVIC has no line for " + line.name);
        names.resize(std::max<size_t>(names.size(), kFirstInterrupt + line.number + 1));
        names[kFirstInterrupt + line.number] = line.name;
    }
    for (size_t number = kFirstInterrupt; number < names.size(); ++number)
        if (names[number].empty())
            names[number] = "IRQ " + std::to_string(number - kFirstInterrupt);
    return names;
}

} // namespace

Nvic::Nvic(System& system, const CpuConfig& config, std::function<void()> changed,
           std::function<void()> pended)
    : SystemBlock(system, "NVIC", table()), hasFaults_(config.model != Model::M0),
      priorityMask_(0xff & ~lowMask(8 - config.priorityBits)), changed_(std::move(changed)),
      pended_(std::move(pended)) {
    for (std::string& name : exceptionNames(config))
        sources_.push_back(name.empty() ? 0 : system.addInterruptSource(std::move(name)));
    keep(state_);
}

void Nvic::reset() {
    for (const uint32_t exception : {kSvCall, kPendSv, kSysTick})
        setPending(exception, false);
    state_ = {.enabled = {}, .pending = state_.raised, .active = {}, .raised = state_.raised};
    state_.priority[kNoException] = kThreadPriority;
    state_.priority[kNmi] = -2;
    state_.priority[kHardFault] = -1;
    for (const uint32_t exception : {kNmi, kHardFault, kSvCall, kPendSv, kSysTick})
        state_.enabled.put(exception, true);
    findNext();
}

void Nvic::setLine(uint32_t exception, bool raised) {
    const InterruptSource source = sourceOf(exception);
    if (raised == state_.raised.has(exception))
        return;
    state_.raised.put(exception, raised);
    system().monitor().interruptLineChanged(system().now(), source, raised);
    if (raised)
        setPending(exception, true);
}

void Nvic::setEnabled(uint32_t exception, bool enabled) {
    state_.enabled.put(exception, enabled);
    findNext();
    changed_();
}

void Nvic::setPending(uint32_t exception, bool pending) {
    if (pending == isPending(exception))
        return;
    state_.pending.put(exception, pending);
    findNext();
    // The core's own exceptions have no line but this bit.
    if (exception >= kHardFault && exception < kFirstInterrupt)
        system().monitor().interruptLineChanged(system().now(), sourceOf(exception), pending);
    // A request by software is a pulse, from which the latency counts.
    if (exception >= kFirstInterrupt && pending && !state_.raised.has(exception)) {
        for (const bool raised : {true, false})
            system().monitor().interruptLineChanged(system().now(), sourceOf(exception), raised);
    }
    if (pending) {
        pended_();
        changed_();
    }
}

void Nvic::activate(uint32_t exception) {
    setPending(exception, false);
    state_.active.put(exception, true);
    findActive();
}

void Nvic::deactivate(uint32_t exception) {
    state_.active.put(exception, false);
    findActive();
    if (state_.raised.has(exception))
        setPending(exception, true);
}

unsigned Nvic::activeCount() const {
    unsigned count = 0;
    for (uint64_t word : state_.active.words)
        for (; word != 0; word &= word - 1)
            ++count;
    return count;
}

bool Nvic::interruptIsPending() const {
    const auto& words = state_.pending.words;
    return (words[0] >> kFirstInterrupt | words[1] | words[2] | words[3]) != 0;
}

uint32_t Nvic::mostUrgent(const Set& a, const Set& b) const {
    uint32_t best = kNoException;
    // Few chips have a line beyond the second word.
    const uint32_t words = (a.words[2] | a.words[3]) != 0 ? 4 : a.words[1] != 0 ? 2 : 1;
    for (uint32_t word = 0; word < words; ++word) {
        for (uint64_t rest = a.words[word] & b.words[word]; rest != 0; rest &= rest - 1) {
            const uint32_t exception = 64 * word + std::countr_zero(rest);
            if (state_.priority[exception] < state_.priority[best])
                best = exception;
        }
    }
    return best;
}

bool Nvic::hasPriority(uint32_t exception) const {
    if (exception >= kPendSv || exception == kSvCall)
        return exception < sources_.size();
    return hasFaults_ &&
           (exception == kDebugMonitor || (exception >= kMemManage && exception <= kUsageFault));
}

uint32_t Nvic::priorities(uint32_t first) const {
    uint32_t word = 0;
    for (uint32_t lane = 0; lane < 4; ++lane)
        word |= static_cast<uint32_t>(state_.priority[first + lane]) << 8 * lane;
    return word;
}

void Nvic::setPriorities(uint32_t first, uint32_t word) {
    for (uint32_t lane = 0; lane < 4; ++lane)
        if (hasPriority(first + lane))
            state_.priority[first + lane] = static_cast<int16_t>(word >> 8 * lane & priorityMask_);
    findNext();
    findActive();
    changed_();
}

void Nvic::setGrouping(uint32_t grouping) {
    state_.grouping = grouping;
    changed_();
}

bool Nvic::actsOnOnes(uint32_t offset) const {
    return offset < kIpr;
}

uint32_t Nvic::readRegister(uint32_t offset) {
    if (offset >= kIpr)
        return priorities(kFirstInterrupt + offset - kIpr);
    const Set& set = offset < kIspr   ? state_.enabled
                     : offset < kIabr ? state_.pending
                                      : state_.active;
    const uint32_t first = kFirstInterrupt + offset % kBankBytes * 8;
    uint32_t word = 0;
    for (uint32_t bit = 0; bit < 32 && first + bit < sources_.size(); ++bit)
        word |= set.has(first + bit) ? 1U << bit : 0;
    return word;
}

void Nvic::writeRegister(uint32_t offset, uint32_t value) {
    if (offset >= kIpr)
        return setPriorities(kFirstInterrupt + offset - kIpr, value);
    const uint32_t bank = offset - offset % kBankBytes;
    for (; value != 0; value &= value - 1) {
        const uint32_t exception = kFirstInterrupt + (offset - bank) * 8 + std::countr_zero(value);
        if (exception >= sources_.size())
            break;
        if (bank < kIspr)
            setEnabled(exception, bank == kIser);
        else
            setPending(exception,
                       bank == kIspr || (state_.raised.has(exception) && !isActive(exception)));
    }
}

} // namespace tonebench::cortex_m
