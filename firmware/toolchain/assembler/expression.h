#pragma once

#include "firmware/toolchain/assembler/scanner.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace tonebench::toolchain::assembly {

struct Symbol;
class Unit;

enum class Modifier : uint8_t { none, hi, lo, got };

/// modifier(plus - minus + number), where each symbol may be missing.
struct Value {
    int64_t number = 0;
    const Symbol* plus = nullptr;
    const Symbol* minus = nullptr;
    Modifier modifier = Modifier::none;

    bool isConstant() const { return plus == nullptr && minus == nullptr; }
    bool operator==(const Value&) const = default;
};

/// A constant, a symbol, or operators on those. Cheap to copy.
class Expression {
public:
    Expression(int64_t constant = 0) : constant_(constant) {}
    explicit Expression(const Symbol& symbol);

    /// Whatever is already known is folded, so a symbol that is set again keeps its value here.
    static Expression parse(Scanner& scanner, Unit& unit);
    /// For a number that is needed at once, such as a repeat count.
    static int64_t parseConstant(Scanner& scanner, Unit& unit);

    /// Set if the value was known when the expression was parsed.
    std::optional<int64_t> constant() const {
        return node_ ? std::nullopt : std::optional(constant_);
    }
    /// The value while the source is still being read, if it can be told yet.
    std::optional<Value> valueSoFar() const;
    /// The value with the sections as they are now laid out. Throws InputError if it has none.
    Value value() const;
    /// The same, where a relocation will not do.
    int64_t number() const;

private:
    struct Node;
    class Parser;

    std::optional<Value> evaluate(bool laidOut, unsigned depth, unsigned& terms) const;

    int64_t constant_ = 0;
    std::shared_ptr<const Node> node_;
};

} // namespace tonebench::toolchain::assembly
