#pragma once

#include "sim/cpu/arm/common/registers.h"

namespace tonebench::arm {

using engine::Value;

enum class Cond : uint8_t { Eq, Ne, Cs, Cc, Mi, Pl, Vs, Vc, Hi, Ls, Ge, Lt, Gt, Le, Always };
enum class Hint : uint8_t { Nop, Yield, WaitForEvent, WaitForInterrupt, SendEvent };

/// The kinds of instruction that a core may price differently. The first three take a cycle or so
/// whether or not their condition holds.
enum class Work : uint8_t {
    Alu,
    Multiply,
    FloatMove,
    Skipped, ///< Its condition failed.
    IfThen,
    Divide,
    Load,
    Store,
    StoreIndexed, ///< With a register offset.
    Multiple,     ///< A load or store of several words.
    FloatMovePair,
    Float,
    FloatMultiply,
    FloatMultiplyAdd,
    FloatDivide, ///< Or square root.
    Barrier,
    Flush, ///< ISB.
    System,
};

/// Where the target of a jump comes from.
enum class Flow : uint8_t { Direct, Call, Register, Loaded, Table };

/// What one instruction has done so far, as far as its cost and the next one's may depend on it.
struct Usage {
    /// Stands for the flags in a set of registers, where PC has no place.
    static constexpr uint32_t kFlags = 1U << PC;

    Work work = Work::Alu;
    unsigned words = 0;       ///< Transferred, or 2 for arithmetic in doubles.
    uint32_t addressRegs = 0; ///< A bit for each.
    uint32_t regsRead = 0;
    uint32_t regsWritten = 0;
    uint32_t floatsRead = 0;
    Reg result = kNoReg;
    Reg floatResult = kNoReg;
    bool writesBack = false;
    bool changesSet = false; ///< It is known to jump from ARM to Thumb code, or back.
    std::optional<Flow> flow;
    std::optional<unsigned> cycles; ///< Once they have been charged.
};

/// A flag for engine::Access: the architecture lets this transfer be unaligned.
constexpr engine::Access kMayBeUnaligned = 8;

/// ITSTATE for the next instruction.
constexpr uint8_t advanceIt(uint8_t itState) {
    return (itState & 7) == 0 ? 0 : (itState & 0xe0) | (itState << 1 & 0x1f);
}

/// What the behaviour of one instruction is written against. A core derives from it to supply the
/// costs, the exceptions and the meaning of a Location's context.
class Emitter {
public:
    Emitter(const Emitter&) = delete;
    Emitter& operator=(const Emitter&) = delete;

    /// What is described from here on happens only if the condition holds.
    void onlyIf(Cond condition);
    /// Ends the instruction. Returns where execution goes on, unless it has jumped.
    std::optional<engine::Location> finish();

    // Registers.

    uint32_t pcValue() const { return pcValue_; }
    Value reg(Reg number);
    /// For forming an address, so PC is aligned to a word.
    Value addressReg(Reg number);
    /// These two jump if given PC.
    void setReg(Reg number, Value value);
    void setLoaded(Reg number, Value value);
    void writeBack(Reg number, Value value);
    /// Those from 32 on are the halves of D16 to D31.
    unsigned singleCount() const { return isApplicationProfile_ ? 64 : 32; }
    Value single(Reg number);
    void setSingle(Reg number, Value value);
    /// For the words that have no accessor of their own.
    const Registers& state() const { return registers_; }
    Value get(const uint32_t& word) { return builder_.get(word); }
    Value getVolatile(const uint32_t& word) { return builder_.getVolatile(word); }
    void set(const uint32_t& word, Value value);

    // Flags.

    Value holds(Cond condition);
    Value carry();
    void setSignAndZero(Value result);
    void saturateIf(Value truth) { set(registers_.saturated, get(registers_.saturated) | truth); }
    /// Most 16-bit instructions set the flags only there.
    bool outsideIt() const { return itState_ == 0; }
    void beginIt(uint32_t state);

    // Time, memory and helpers.

    /// Call it after reading the operands and before any access. Work::Alu goes without saying.
    void costs(Work work, unsigned words = 0);
    Value load(Value address, engine::Access access);
    void store(Value address, engine::Access access, Value value);
    Value call(engine::Helper helper, Value first = 0, Value second = 0, uint32_t constant = 0);
    Value floating(engine::FloatOperation operation, const std::array<Value, 3>& operands,
                   bool hostMayDoIt, engine::Helper helper, uint32_t constant);

    // Flow of control.

    void link() { set(registers_.r[LR], nextPc() | (thumb_ ? 1 : 0)); }
    void jump(Value target, Flow flow);
    /// Bit 0 of the target chooses the instruction set.
    void exchange(Value target, Flow flow);
    /// A call to a known place in the other instruction set.
    void callOtherSet(uint32_t target);
    void branchIf(Value condition, uint32_t target);
    /// Under the instruction's own condition, if it has one.
    void branch(uint32_t target);
    /// If the condition holds, `body` is the rest of the instruction.
    void finishIf(Value condition, const std::function<void()>& body);

    // What differs from core to core.

    virtual void undefined() = 0;
    virtual void supervisorCall() = 0;
    virtual void breakpoint(uint32_t number) = 0;
    virtual void hint(Hint hint) = 0;
    /// Comes first in each floating-point instruction.
    virtual void useFpu() = 0;
    /// Charges for a division of these magnitudes, and traps one by zero if the core does.
    virtual void beginDivision(Value dividend, Value divisor) = 0;

protected:
    struct Place {
        uint32_t pc;
        unsigned length;
        bool thumb;
        uint8_t itState;
        /// The registers are then WideRegisters, and SP may be unaligned.
        bool isApplicationProfile = false;
    };

    Emitter(engine::Builder& builder, const Registers& registers, const Place& place);
    ~Emitter() = default;

    virtual unsigned cyclesFor(const Usage& usage) const = 0;
    virtual unsigned refillFor(Flow flow) const = 0;
    virtual uint64_t contextAfter(const Usage& usage, uint8_t itState) const = 0;
    /// Deals with the targets of exchange() that do not simply go on in the same instruction set.
    virtual void leaveIfSpecial(Value target) = 0;
    virtual Value read(Value address, engine::Access access) {
        return builder_.load(address, access);
    }
    virtual void write(Value address, engine::Access access, Value value) {
        builder_.store(address, access, value);
    }
    /// Told on each of the two ways out of a conditional jump.
    virtual void resolveBranch(bool /*taken*/) {}

    engine::Builder& builder() const { return builder_; }
    const Usage& usage() const { return usage_; }
    Value jumpTarget() const { return target_; }
    uint32_t nextPc() const { return pc_ + length_; }
    /// Whether the instruction takes effect.
    Value enabled() const { return predicate_.value_or(1); }
    /// Ends the instruction with a helper that sets the next location.
    void leaveThrough(engine::Helper helper, Value first = 0, Value second = 0);

private:
    /// Until this, a conditional instruction selects its results instead of branching.
    void commit(bool forJump = false);
    const uint32_t& floatWord(Reg number) const;
    void charge();
    void endPath();

    engine::Builder& builder_;
    const Registers& registers_;
    uint32_t pc_;
    unsigned length_;
    bool thumb_;
    bool isApplicationProfile_;
    uint32_t pcValue_;
    uint8_t itState_;
    uint8_t nextItState_;
    std::optional<Value> predicate_;
    Usage usage_;
    Value target_;
    bool exchanges_ = false;
    bool finished_ = false;
};

} // namespace tonebench::arm
