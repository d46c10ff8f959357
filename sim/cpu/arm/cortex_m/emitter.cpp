#include "sim/cpu/arm/cortex_m/emitter.h"

namespace tonebench::cortex_m {
namespace {

using arm::Reg;
using arm::Work;
using engine::helper;
using E = arm::Emitter&;

constexpr uint32_t kPrimaskNumber = 16;
constexpr uint32_t kFaultmaskNumber = 19;

void changeMasks(E e, bool disable, bool interrupts, bool faults) {
    const bool isM0 = static_cast<Emitter&>(e).model() == Model::M0;
    e.costs(isM0 ? Work::Alu : Work::System);
    if (interrupts)
        e.call(helper<&Core::writeSpecial>, kPrimaskNumber, disable);
    if (faults)
        e.call(helper<&Core::writeSpecial>, kFaultmaskNumber, disable);
}

void readSpecial(E e, Reg d, uint32_t number) {
    e.costs(Work::System);
    e.setReg(d, e.call(helper<&Core::readSpecial>, number));
}

void writeSpecial(E e, Reg n, uint32_t mask, uint32_t number) {
    e.costs(Work::System);
    e.call(helper<&Core::writeSpecial>, number, e.reg(n), mask);
}

arm::EncodingTable systemTable() {
    // clang-format off
    static const arm::Encoding rows[] = {
        {"cps", "10110110 011D 00IF",                       changeMasks},
        {"mrs", "11110011 1110 1111 1000 dddd ssssssss",    readSpecial},
        {"msr", "11110011 1000 nnnn 1000 kk00 ssssssss",    writeSpecial},
    };
    // clang-format on
    return rows;
}

/// An instruction for a coprocessor other than the FPU, which is numbers 10 and 11.
bool needsAbsentCoprocessor(uint32_t word) {
    return (word & 0xec000000) == 0xec000000 && bitField(word, 24, 2) != 3 &&
           bitField(word, 9, 3) != 5;
}

bool isSingleTransfer(Work work) {
    return work == Work::Load || work == Work::StoreIndexed;
}

} // namespace

std::span<const arm::EncodingTable> tablesOf(Model model) {
    static const std::array tables = {
        systemTable(),           arm::thumbTable(),           arm::thumb2Table(),
        arm::thumbDivideTable(), arm::singlePrecisionTable(), arm::fusedMultiplyTable()};
    return std::span(tables).first(model == Model::M0 ? 2 : tables.size());
}

Emitter::Emitter(const Core& core, engine::Builder& builder, engine::Location location,
                 unsigned length)
    : arm::Emitter(builder, core.state().registers,
                   {location.pc, length, true, Context::unpack(location.context).itState}),
      core_(core), timing_(core.timing()), address_(location.pc), length_(length),
      before_(Context::unpack(location.context)) {}

void Emitter::describe(uint32_t word) {
    fetch();
    const arm::Encoding* row = arm::decode(tablesOf(model()), word);
    if (before_.itState != 0 && (row == nullptr || row->name() != "bkpt"))
        onlyIf(static_cast<arm::Cond>(before_.itState >> 4));
    if (row != nullptr)
        row->describe(*this, word);
    else
        raise(model() != Model::M0 && needsAbsentCoprocessor(word) ? Fault::NoCoprocessor
                                                                   : Fault::Undefined);
}

// Memory.

void Emitter::fetch() {
    if (timing_.overlaps && before_.after == Context::After::Jump && length_ == 4 &&
        address_ % 4 != 0)
        builder().spend(overlap::kStraddledTarget);
    if (!core_.isFlash(address_))
        return;
    const FlashReader& flash = core_.flash();
    if (flash.timing().readsAhead)
        return builder().spend(
            before_.after == Context::After::Exception ? flash.timing().waitStates : 0);
    for (uint32_t done = 0; done < length_; done += 2) {
        const uint32_t physical = core_.busAddress(address_ + done);
        const bool inSequence = done != 0 || before_.inSequence();
        if (inSequence && physical != flash.readOf(physical))
            continue;
        if (flash.fetchesVary()) {
            builder().stallAtMost(flash.longestWait(), [&] {
                useCache(flash.instructions(), helper<&Core::fetchFromFlash>, physical,
                         inSequence && flash.instructions().readIndex(physical) != 0);
            });
        } else {
            builder().spend(flash.timing().waitStates);
            builder().blame(Stall::WaitStates, flash.timing().waitStates);
        }
    }
}

void Emitter::useCache(const FlashCache& cache, engine::Helper access, uint32_t address,
                       bool lineIsNewest) {
    engine::Builder& code = builder();
    if (!code.wantsShortCuts())
        return code.stallIf(1, access, address);
    const FlashCache::Hint& hint = cache.hintFor(address);
    const uint32_t& entry = hint.reads[cache.readIndex(address)];
    const Value listed = code.getVolatile(entry);
    const FlashReader& flash = core_.flash();
    const uint32_t read = flash.readOf(address);
    if (lineIsNewest && !flash.timing().prefetch)
        return code.asideIf(differs(listed, read), [&] {
            code.stallIf(differs(code.getVolatile(entry), read + 1), access, address);
            const Value lacksRead = code.getVolatile(entry) & 1;
            code.setVolatile(entry, read);
            code.stall(lacksRead * flash.timing().waitStates);
            code.setVolatile(flash.misses(), code.getVolatile(flash.misses()) + lacksRead);
        });
    code.stallIf(differs(listed, read), access, address);
    const Value tick = code.getVolatile(cache.tick()) + FlashCache::kLines;
    code.setVolatile(cache.tick(), tick);
    const Value line = code.getVolatile(hint.line);
    code.setVolatile(cache.stamps().front(), tick + line, line);
}

/// A constant in flash is known now, and only its cost is left for later.
Value Emitter::read(Value address, engine::Access access) {
    const uint32_t size = engine::sizeOf(access);
    const FlashReader& flash = core_.flash();
    if (!builder().wantsShortCuts())
        return builder().load(address, access);
    if (!address.isConstant() || address.constant() % size != 0 ||
        !core_.isFlash(address.constant()))
        return builder().load(address,
                              engine::FastMap::withSurcharge(
                                  access, flash.loadsVary() ? 0 : flash.timing().waitStates));
    if (flash.loadsVary())
        builder().stallAtMost(flash.longestWait(), [&] {
            useCache(flash.data(), helper<&Core::loadFromFlash>,
                     core_.busAddress(address.constant()), false);
        });
    else
        builder().spend(flash.timing().waitStates);
    return loadValue(core_.memoryAt(address.constant(), size).data(), size, ByteOrder::Little);
}

// The pipeline.

unsigned Emitter::ownCycles(const arm::Usage& usage) const {
    switch (usage.work) {
    case Work::IfThen:
        return before_.after == Context::After::Narrow ? overlap::kFoldedIt : kSimpleCycles;
    case Work::Divide: return kQuickDivideCycles;
    case Work::Load: return timing_.load;
    case Work::Store: return timing_.store;
    case Work::StoreIndexed: return timing_.storeIndexed;
    case Work::Multiple: return timing_.multiple + usage.words;
    case Work::FloatMovePair: return kFloatPairCycles;
    case Work::FloatMultiplyAdd: return kFloatMacCycles;
    case Work::Barrier: return timing_.barrier;
    case Work::Flush: return timing_.flush;
    case Work::System: return timing_.system;
    default: return kSimpleCycles;
    }
}

unsigned Emitter::cyclesFor(const arm::Usage& usage) const {
    const auto includes = [](uint32_t set, Reg number) {
        return number != arm::kNoReg && bitIsSet(set, number);
    };
    unsigned cycles = ownCycles(usage);
    if (!timing_.overlaps)
        return cycles;
    if (includes(usage.addressRegs, before_.result))
        cycles += before_.resultIsLoaded ? 0 : overlap::kFreshAddress;
    else if (before_.afterLoad && isSingleTransfer(usage.work))
        cycles -= overlap::kAfterLoad;
    if (includes(usage.floatsRead, before_.floatResult))
        cycles += overlap::kFreshFloat;
    return cycles + (usesFpu_ && usage.work != Work::Skipped ? before_.dividerBusy : 0);
}

unsigned Emitter::refillFor(arm::Flow flow) const {
    const unsigned wait = flashWaitFor(flow);
    switch (flow) {
    case arm::Flow::Direct: return timing_.direct + wait;
    case arm::Flow::Call: return timing_.call + wait;
    case arm::Flow::Register: return timing_.toRegister + wait;
    case arm::Flow::Loaded: return timing_.loaded + wait;
    default: return timing_.table + wait;
    }
}

/// A computed jump counts as a far one, within the memory that it starts from.
unsigned Emitter::flashWaitFor(arm::Flow flow) const {
    const FlashReader& flash = core_.flash();
    if (!flash.timing().readsAhead || !core_.isFlash(address_))
        return 0;
    const uint32_t readBytes = flash.timing().readBytes;
    const bool isNear =
        flow <= arm::Flow::Call &&
        flash.readOf(jumpTarget().constant()) - flash.readOf(address_) + readBytes <= 2 * readBytes;
    return isNear ? 0 : flash.timing().waitStates;
}

uint64_t Emitter::contextAfter(const arm::Usage& usage, uint8_t itState) const {
    using After = Context::After;
    Context next{itState, false,
                 usage.flow     ? After::Jump
                 : length_ == 2 ? After::Narrow
                                : After::Wide};
    if (!timing_.overlaps)
        return next.pack();
    next.dividerBusy = usage.work == Work::FloatDivide
                           ? kFloatDivideCycles - kSimpleCycles
                           : before_.dividerBusy -
                                 std::min<unsigned>(before_.dividerBusy, usage.cycles.value_or(0));
    if (usage.flow)
        return next.pack();
    next.result = usage.result;
    next.resultIsLoaded = usage.work == Work::Load || usage.work == Work::Multiple;
    next.afterLoad = usage.work == Work::Load && !usage.writesBack;
    if (usage.work >= Work::Float && usage.work <= Work::FloatMultiplyAdd)
        next.floatResult = usage.floatResult;
    return next.pack();
}

void Emitter::beginDivision(Value dividend, Value divisor) {
    costs(Work::Divide);
    builder().callIf(!divisor, helper<&Core::divideByZero>);
    // The quotient has this many bits, or one more.
    const Value bits = leadingZeros(divisor) - leadingZeros(dividend);
    const Value steps = bits >> std::countr_zero(kDivideBitsPerCycle);
    builder().stall(
        select(less(bits, 0) | !divisor, 0, steps + (kDivideCycles - kQuickDivideCycles)));
}

// Exceptions.

void Emitter::raise(Fault fault) {
    leaveThrough(helper<&Core::raise>, static_cast<uint32_t>(fault), address_);
}

void Emitter::leaveIfSpecial(Value target) {
    // The rotation brings a missing Thumb bit to the top, so one comparison finds both cases.
    const Value isSpecial = !below(rotateRight(target - 1, 1), kFirstReturnCode >> 1);
    builder().leaveIf(isSpecial, [&] {
        builder().call(helper<&Core::exchangeSpecially>, target);
        builder().resume();
    });
}

void Emitter::supervisorCall() {
    call(helper<&Core::supervisorCall>);
}

void Emitter::breakpoint(uint32_t number) {
    call(helper<&Core::breakpoint>, number);
}

void Emitter::hint(arm::Hint hint) {
    costs(Work::Alu);
    if (hint == arm::Hint::WaitForEvent || hint == arm::Hint::WaitForInterrupt)
        call(helper<&Core::sleep>, hint == arm::Hint::WaitForEvent);
    else if (hint == arm::Hint::SendEvent)
        call(helper<&Core::signalEvent>);
}

void Emitter::useFpu() {
    if (!std::exchange(usesFpu_, true))
        builder().blame(Stall::Division, before_.dividerBusy);
    const uint32_t& ready = core_.state().fpuIsReady;
    builder().callIf(enabled() & !get(ready), helper<&Core::prepareFpu>);
    // Whatever clears the word also ends the block, so the instructions that follow need not look.
    if (enabled().isConstant())
        builder().assume(ready, 1);
}

} // namespace tonebench::cortex_m
