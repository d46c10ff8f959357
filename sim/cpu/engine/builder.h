#pragma once

#include "sim/cpu/engine/value.h"

#include <optional>

namespace tonebench::engine {

/// Collects what instructions do into a Program, folding constants and reusing state words that
/// are already at hand. A state word is any `uint32_t` inside the core's object.
class Builder {
public:
    explicit Builder(const void* stateBase) : stateBase_(stateBase) {}
    Builder(const Builder&) = delete;
    Builder& operator=(const Builder&) = delete;

    Value get(const uint32_t& word);
    /// For a word that load(), store() or the helper of stallIf() may change.
    Value getVolatile(const uint32_t& word);
    void set(const uint32_t& word, Value value);

    /// Zero-extends. An access or a call may abandon the instruction, so change state after them.
    Value load(Value address, Access access);
    void store(Value address, Access access, Value value);
    Value call(Helper helper, Value first = 0, Value second = 0, uint32_t constant = 0);

    void spend(uint32_t cycles);
    /// For a cost that depends on history, such as a cache miss or a wrong prediction.
    void stallIf(Value condition, Helper helper, Value first = 0, Value second = 0,
                 uint32_t constant = 0);

    /// What `body` adds happens only if `condition` holds, and must end with jump() or resume().
    template <typename Body>
    void leaveIf(Value condition, const Body& body) {
        const size_t test = append(testing(Opcode::If, condition)).operand_.number;
        const std::vector<Known> knownBefore = known_;
        body();
        known_ = knownBefore;
        program_[test].immediate = program_.size();
    }
    void jump(Value pc, uint64_t context);
    void resume();

    void begin(Location location);
    size_t size() const { return program_.size(); }
    Program take() { return std::move(program_); }

private:
    friend Value combine(Opcode opcode, Value a, Value b);
    friend Value select(Value condition, Value ifTrue, Value ifFalse);

    struct Known {
        uint32_t offset;
        Value value;
    };

    Value append(const Node& node);
    std::optional<Value> simplify(Opcode opcode, Value a, Value b);
    const Node* source(Operand operand, Opcode opcode) const;
    Node testing(Opcode opcode, Value condition) const;
    uint32_t offsetOf(const uint32_t& word) const;

    const void* stateBase_;
    Program program_;
    std::vector<Known> known_;
};

namespace detail {
template <typename Owner, typename Result, typename... Args>
uint32_t invoke(Result (Owner::*method)(Args...), Core& core, const uint32_t* values) {
    return [&]<size_t... kIndex>(std::index_sequence<kIndex...>)->uint32_t {
        auto& owner = static_cast<Owner&>(core);
        if constexpr (std::is_void_v<Result>) {
            (owner.*method)(static_cast<Args>(values[kIndex])...);
            return 0;
        } else {
            return (owner.*method)(static_cast<Args>(values[kIndex])...);
        }
    }
    (std::index_sequence_for<Args...>());
}
} // namespace detail

/// Makes a Helper of a core's member function with up to three integer or enum parameters.
template <auto kMethod>
uint32_t helper(Core& core, uint32_t first, uint32_t second, uint32_t constant) {
    const uint32_t values[] = {first, second, constant};
    return detail::invoke(kMethod, core, values);
}

} // namespace tonebench::engine
