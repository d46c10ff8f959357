#pragma once

#include "sim/cpu/avr32/core/core.h"
#include "sim/cpu/avr32/core/pipeline.h"

namespace tonebench::avr32 {

using engine::Value;
using engine::Wide;

// The types of decoded operands.
enum Reg : int32_t { R12 = 12, SP, LR, PC };
enum class Half : int32_t { Bottom, Top };
enum class Cond : int32_t { Eq, Ne, Hs, Lo, Ge, Lt, Mi, Pl, Ls, Gt, Le, Hi, Vs, Vc, Qs, Al };
using Imm = uint32_t;

/// The core as one instruction sees it. Reading a register waits for it, and writing one makes
/// later instructions wait, so a behaviour need only name its class of cost.
///
/// Read the operands first, then use memory, then write.
class Emitter {
public:
    Emitter(Core& core, engine::Builder& builder, engine::Location location);

    uint32_t pc() const { return pc_; }
    uint32_t nextPc() const { return pc_ + length_; }
    Mode mode() const { return pipeline_.mode; }
    Core& core() const { return core_; }
    Value get(const uint32_t& word) { return builder_.get(word); }
    void set(const uint32_t& word, Value value) { builder_.set(word, value); }

    /// The default is timing::kAlu.
    void costs(timing::Cost cost);
    void spend(unsigned cycles);
    void drain() { waitUntil(pipeline_.drained()); }

    /// `late` is how many cycles into the instruction the value is first needed.
    Value reg(Reg number, unsigned late = 0) { return reg(mode(), number, late); }
    Value reg(Mode bank, Reg number, unsigned late);
    Value half(Reg number, Half part) {
        return signedField(reg(number), part == Half::Top ? 16 : 0, 16);
    }
    Wide pair(Reg low, unsigned late = 0) { return {reg(upperOf(low), late), reg(low, late)}; }
    /// Writing the PC jumps once the instruction is finished.
    void setReg(Reg number, Value value) { write(mode(), number, value, cost_.latency); }
    void setReg(Mode bank, Reg number, Value value) { write(bank, number, value, cost_.latency); }
    void setPair(Reg low, const Wide& value);
    /// For a result that takes the short way, such as an updated pointer.
    void setRegEarly(Reg number, Value value) {
        write(mode(), number, value, timing::kAlu.latency);
    }

    Value carry() { return get(registers_.carry); }
    Value zero() { return !get(registers_.nonZero); }
    Value negative() { return get(registers_.negative) >> 31; }
    Value overflow() { return get(registers_.overflow); }
    Value holds(Cond condition);
    Value statusBit(unsigned position);
    void setStatusBit(unsigned position, Value truth);
    void setCarry(Value truth) { set(registers_.carry, truth); }
    void setOverflow(Value truth) { set(registers_.overflow, truth); }
    void setZeroFrom(Value result) { set(registers_.nonZero, result); }
    /// As in long arithmetic: Z stays set only if this word is zero too.
    void chainZeroFrom(Value result) { setZeroFrom(result | get(registers_.nonZero)); }
    void setNegativeFrom(Value result) { set(registers_.negative, result); }
    void setSignAndZeroFrom(Value result);
    void noteSaturation(Value truth) {
        set(registers_.saturated, get(registers_.saturated) | truth);
    }
    /// Sets R12's flags, as every kind of return does.
    void testResult(Value result);

    Value load(Value address, engine::Access access) { return builder_.load(address, access); }
    void store(Value address, engine::Access access, Value value) {
        builder_.store(address, access, value);
    }
    template <auto kMethod>
    Value call(Value first = 0, Value second = 0) {
        return builder_.call(engine::helper<kMethod>, first, second);
    }
    /// For a method that sets the next location.
    template <auto kMethod>
    void leaveThrough(Value first = 0, Value second = 0) {
        call<kMethod>(first, second);
        builder_.resume();
        finished_ = true;
    }

    /// Runs `body` and finishes the instruction if the condition holds, and otherwise goes on.
    void finishIf(Value condition, const std::function<void()>& body);
    /// Jumps whose target the branch target buffer knows.
    void branchIf(Cond condition, uint32_t target);
    void callDirect(uint32_t target);
    /// Sets LR and pushes the return stack. Write the PC as well.
    void link();
    /// Makes the write to the PC a return, which the return stack predicts.
    void returns() { returns_ = true; }
    void forgetReturns();
    void raise(Exception exception, uint32_t address = 0);
    /// Raises the exception in application mode, and returns whether the instruction may go on.
    bool requirePrivilege();

    void fetchHalfword(const Translation& where);
    std::optional<engine::Location> finish();

private:
    static Reg upperOf(Reg low) { return static_cast<Reg>((low + 1) % 16); }
    void waitUntil(unsigned time);
    void write(Mode bank, Reg number, Value value, unsigned latency);
    void takeDirect(uint32_t target, unsigned predictedCycles);
    void takeComputed(Value target);
    void jump(Value target);
    void endPath();

    Core& core_;
    const Registers& registers_;
    engine::Builder& builder_;
    uint32_t pc_;
    unsigned length_ = 0;
    Pipeline pipeline_;
    timing::Cost cost_ = timing::kAlu;
    std::optional<Value> newPc_;
    unsigned newPcReady_ = 0;
    bool returns_ = false;
    bool isBranch_ = false;
    bool finished_ = false;
};

} // namespace tonebench::avr32
