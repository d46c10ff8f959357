#pragma once

#include "sim/cpu/engine/value.h"
#include "sim/kernel/profile_port.h"

#include <array>
#include <optional>
#include <utility>

namespace tonebench::engine {

/// Collects what instructions do into a Program, folding constants and reusing state words that
/// are already at hand. A state word is any `uint32_t` inside the core's object.
class Builder {
public:
    Builder(const void* stateBase, bool shortCuts);
    Builder(const Builder&) = delete;
    Builder& operator=(const Builder&) = delete;

    /// False for the interpreter. A front end that can spare its models a call should then call
    /// them all the same, so that one engine checks the other.
    bool wantsShortCuts() const { return shortCuts_; }

    /// Whether a jump there closes a loop that the block may run through several times.
    bool loopsTo(uint32_t pc) const { return shortCuts_ && program_.front().immediate == pc; }

    Value get(const uint32_t& word);
    void set(const uint32_t& word, Value value);
    /// The word is known to hold this value already.
    void assume(const uint32_t& word, Value value);
    /// For a word that a helper other than call()'s may change, or that stallIf()'s reads.
    Value getVolatile(const uint32_t& word);
    /// With an index, `word` is the first of an array that only helpers read.
    void setVolatile(const uint32_t& word, Value value, Value index = 0);

    /// Zero-extends. An access or a call may abandon the instruction, so change state after them.
    Value load(Value address, Access access);
    void store(Value address, Access access, Value value);
    Value call(Helper helper, Value first = 0, Value second = 0, uint32_t constant = 0);
    void callIf(Value condition, Helper helper, Value first = 0, Value second = 0);
    /// The helper defines the result, takes no time and uses volatile words only. The host may
    /// stand in for it while `usual` holds.
    Value floating(FloatOperation operation, const std::array<Value, 3>& operands, Value usual,
                   Helper helper, uint32_t constant);

    void spend(uint32_t cycles);
    /// For a profile only: so many of the cycles that this instruction spends have this reason.
    /// An instruction that divides needs no blame, but one that waits for a divider does.
    void blame(Stall kind, uint32_t cycles) { blamed_[static_cast<size_t>(kind)] += cycles; }
    /// For a cost that depends on operands.
    void stall(Value cycles);
    /// For a cost that depends on history, such as a cache miss or a wrong prediction. The
    /// helper may ask for the cycle but not for the location, and must not throw.
    void stallIf(Value condition, Helper helper, Value first = 0, Value second = 0,
                 uint32_t constant = 0);

    /// Promises that the stalls which `body` adds take at most so long. The translator then allows
    /// for them ahead, and need not look at the budget after them.
    template <typename Body>
    void stallAtMost(uint32_t cycles, const Body& body) {
        const size_t bound = append({.opcode = Opcode::Bound, .immediate = cycles}).operand_.number;
        body();
        program_[bound].a.number = program_.size();
    }

    /// What `body` adds happens only if `condition` holds, and must end with jump() or resume().
    template <typename Body>
    void leaveIf(Value condition, const Body& body) {
        branch(Opcode::If, condition, body);
    }
    /// A stall that needs no helper. `body` may use stall(), stallIf() and volatile words.
    template <typename Body>
    void asideIf(Value condition, const Body& body) {
        branch(Opcode::Aside, condition, body);
    }
    void jump(Value pc, uint64_t context);
    void resume();

    void begin(Location location);
    size_t size() const { return program_.size(); }
    std::span<Node> nodesFrom(size_t first) { return std::span(program_).subspan(first); }
    StallCycles takeBlame() { return std::exchange(blamed_, {}); }
    Program take() { return std::move(program_); }

private:
    friend Value combine(Opcode opcode, Value a, Value b);
    friend Value select(Value condition, Value ifTrue, Value ifFalse);
    friend Value carryOut(Value a, Value b, Value carryIn);

    struct Known {
        uint32_t offset;
        Value value;
    };

    template <typename Body>
    void branch(Opcode opcode, Value condition, const Body& body) {
        const size_t test = append(testing(opcode, condition)).operand_.number;
        const std::vector<Known> knownBefore = known_;
        const size_t valuesBefore = values_.size();
        body();
        values_.resize(valuesBefore);
        known_ = knownBefore;
        program_[test].immediate = program_.size();
    }
    Value append(const Node& node);
    /// Appends a function of its operands, unless a recent node has computed it.
    Value compute(const Node& node);
    std::optional<Value> simplify(Opcode opcode, Value a, Value b);
    std::optional<Value> mergeComparisons(Value a, Value b);
    void appendIf(Opcode opcode, Value condition, Helper helper, Value first, Value second,
                  uint32_t constant);
    const Node* source(Operand operand, Opcode opcode) const;
    Node testing(Opcode opcode, Value condition) const;
    uint32_t offsetOf(const uint32_t& word) const;

    const void* stateBase_;
    bool shortCuts_;
    Program program_;
    StallCycles blamed_{};
    std::vector<Known> known_;
    std::vector<uint32_t> values_; ///< The computed nodes on the way to this point.
};

namespace detail {
/// The argument only gives the types: as a constant, the method can be inlined.
template <auto kMethod, typename Owner, typename Result, typename... Args>
uint32_t invoke(Result (Owner::* /*method*/)(Args...), Core& core, const uint32_t* values) {
    return [&]<size_t... kIndex>(std::index_sequence<kIndex...>)->uint32_t {
        auto& owner = static_cast<Owner&>(core);
        if constexpr (std::is_void_v<Result>) {
            (owner.*kMethod)(static_cast<Args>(values[kIndex])...);
            return 0;
        } else {
            return (owner.*kMethod)(static_cast<Args>(values[kIndex])...);
        }
    }
    (std::index_sequence_for<Args...>());
}
} // namespace detail

/// Makes a Helper of a core's member function with up to three integer or enum parameters.
template <auto kMethod>
uint32_t helper(Core& core, uint32_t first, uint32_t second, uint32_t constant) {
    const uint32_t values[] = {first, second, constant};
    return detail::invoke<kMethod>(kMethod, core, values);
}

} // namespace tonebench::engine
