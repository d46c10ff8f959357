#include "firmware/toolchain/assembler/expression.h"

#include "firmware/toolchain/assembler/unit.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <charconv>

namespace tonebench::toolchain::assembly {
namespace {

constexpr unsigned kMaxDepth = 500;
/// With its symbols written out, each of which may double their number.
constexpr unsigned kMaxTerms = 10'000;

int64_t add(int64_t a, int64_t b) {
    return static_cast<int64_t>(static_cast<uint64_t>(a) + static_cast<uint64_t>(b));
}

int64_t multiply(int64_t a, int64_t b) {
    return static_cast<int64_t>(static_cast<uint64_t>(a) * static_cast<uint64_t>(b));
}

int64_t subtract(int64_t a, int64_t b) {
    return add(a, multiply(b, -1));
}

int64_t divide(int64_t a, int64_t b) {
    if (b == 0)
        throw InputError("division by zero");
    return b == -1 ? multiply(a, b) : a / b;
}

int64_t shiftLeft(int64_t a, int64_t b) {
    return b < 0 || b > 63 ? 0 : static_cast<int64_t>(static_cast<uint64_t>(a) << b);
}

int64_t shiftRight(int64_t a, int64_t b) {
    return b < 0 || b > 63 ? 0 : static_cast<int64_t>(static_cast<uint64_t>(a) >> b);
}

struct Operator {
    std::string_view token;
    int precedence;
    int64_t (*apply)(int64_t, int64_t);
};

// GNU's precedences, which are not C's; a true comparison is -1. Longer tokens come first.
constexpr Operator kOperators[] = {
    {"+", 4, add},
    {"-", 4, subtract},
    {"<<", 6, shiftLeft},
    {">>", 6, shiftRight},
    {"*", 6, multiply},
    {"/", 6, divide},
    {"%", 6, [](int64_t a, int64_t b) { return subtract(a, multiply(divide(a, b), b)); }},
    {"||", 1, [](int64_t a, int64_t b) -> int64_t { return a != 0 || b != 0; }},
    {"&&", 2, [](int64_t a, int64_t b) -> int64_t { return a != 0 && b != 0; }},
    {"==", 3, [](int64_t a, int64_t b) { return -int64_t{a == b}; }},
    {"!=", 3, [](int64_t a, int64_t b) { return -int64_t{a != b}; }},
    {"<>", 3, [](int64_t a, int64_t b) { return -int64_t{a != b}; }},
    {"<=", 3, [](int64_t a, int64_t b) { return -int64_t{a <= b}; }},
    {">=", 3, [](int64_t a, int64_t b) { return -int64_t{a >= b}; }},
    {"<", 3, [](int64_t a, int64_t b) { return -int64_t{a < b}; }},
    {">", 3, [](int64_t a, int64_t b) { return -int64_t{a > b}; }},
    {"|", 5, [](int64_t a, int64_t b) { return a | b; }},
    {"&", 5, [](int64_t a, int64_t b) { return a & b; }},
    {"^", 5, [](int64_t a, int64_t b) { return a ^ b; }},
    {"!", 5, [](int64_t a, int64_t b) { return a | ~b; }},
};

const Operator* operatorNamed(std::string_view token) {
    return std::find_if(std::begin(kOperators), std::end(kOperators),
                        [&](const Operator& op) { return op.token == token; });
}

std::optional<int64_t> distance(const Symbol* to, const Symbol* from, bool laidOut) {
    if (to == nullptr || from == nullptr)
        return std::nullopt;
    if (to == from)
        return 0;
    if (!to->isLabel() || !from->isLabel() || to->section != from->section ||
        (!laidOut && to->fragment != from->fragment))
        return std::nullopt;
    return int64_t{to->offset()} - from->offset();
}

/// Adds two values, cancelling labels of one section. Nothing if too many symbols remain.
std::optional<Value> sum(Value a, Value b, bool laidOut) {
    if (a.modifier != Modifier::none || b.modifier != Modifier::none)
        return std::nullopt;
    int64_t number = add(a.number, b.number);
    for (const Symbol** plus : {&a.plus, &b.plus}) {
        for (const Symbol** minus : {&a.minus, &b.minus}) {
            if (const std::optional<int64_t> known = distance(*plus, *minus, laidOut)) {
                number = add(number, *known);
                *plus = *minus = nullptr;
            }
        }
    }
    if ((a.plus != nullptr && b.plus != nullptr) || (a.minus != nullptr && b.minus != nullptr))
        return std::nullopt;
    return Value{number, a.plus != nullptr ? a.plus : b.plus,
                 a.minus != nullptr ? a.minus : b.minus};
}

std::optional<Value> combine(const Operator& op, const Value& a, const Value& b, bool laidOut) {
    if (a.isConstant() && b.isConstant())
        return Value{op.apply(a.number, b.number)};
    if (op.token == "+")
        return sum(a, b, laidOut);
    const std::optional<Value> difference =
        sum(a, {subtract(0, b.number), b.minus, b.plus, b.modifier}, laidOut);
    if (op.token == "-")
        return difference;
    if (op.precedence == operatorNamed("==")->precedence && difference && difference->isConstant())
        return Value{op.apply(difference->number, 0)};
    return std::nullopt;
}

Value modified(Value value, Modifier modifier) {
    if (!value.isConstant()) {
        value.modifier = modifier;
        return value;
    }
    return {(modifier == Modifier::hi ? value.number >> 16 : value.number) & 0xffff};
}

[[noreturn]] void throwNotConstant(const Value& value) {
    const Symbol& symbol = value.plus != nullptr ? *value.plus : *value.minus;
    if (!symbol.isDefined())
        throw InputError("`{}' is not defined, but a constant is needed here; define it first",
                         symbol.name);
    throw InputError(
        "the address of `{}' is not known before linking, but a constant is needed here",
        symbol.name);
}

} // namespace

/// A symbol, `left op right`, or a modifier on `left`.
struct Expression::Node {
    const Symbol* symbol = nullptr;
    const Operator* op = nullptr;
    Modifier modifier = Modifier::none;
    Expression left = 0;
    Expression right = 0;
};

class Expression::Parser {
public:
    Parser(Scanner& scanner, Unit& unit) : scanner_(scanner), unit_(unit) {}

    Expression binary(int minPrecedence = 0) {
        Expression left = unary();
        for (const Operator* op = nextOperator(); op != nullptr && op->precedence >= minPrecedence;
             op = nextOperator()) {
            scanner_.accept(op->token);
            left = fold({.op = op, .left = left, .right = binary(op->precedence + 1)});
        }
        return left;
    }

private:
    static Expression fold(Node node) {
        Expression expression;
        expression.node_ = std::make_shared<const Node>(std::move(node));
        const std::optional<Value> value = expression.valueSoFar();
        return value && value->isConstant() ? Expression(value->number) : expression;
    }

    static Expression apply(const Expression& left, std::string_view token,
                            const Expression& right) {
        return fold({.op = operatorNamed(token), .left = left, .right = right});
    }

    const Operator* nextOperator() {
        for (const Operator& op : kOperators)
            if (scanner_.rest().starts_with(op.token))
                return &op;
        return nullptr;
    }

    Expression unary() {
        if (++depth_ > kMaxDepth)
            throw InputError(
                "the expression nests too deeply, at over {} levels; split it with .equ",
                kMaxDepth);
        Expression result;
        if (scanner_.accept("-"))
            result = apply(0, "-", unary());
        else if (scanner_.accept("+"))
            result = unary();
        else if (scanner_.accept("~"))
            result = apply(-1, "-", unary());
        else if (scanner_.accept("!"))
            result = apply(apply(unary(), "==", 0), "&", 1);
        else
            result = primary();
        --depth_;
        return result;
    }

    Expression primary() {
        if (scanner_.accept("(")) {
            Expression inner = binary();
            scanner_.expect(")");
            return inner;
        }
        if (scanner_.accept("'"))
            return static_cast<unsigned char>(scanner_.character());
        if (isDigit(scanner_.peek()))
            return literal(scanner_.word());
        if (scanner_.atEnd())
            throw InputError("expected an expression");
        if (!isNameStart(scanner_.peek()))
            throw InputError("expected an expression, not `{}'", scanner_.takeRest().substr(0, 40));

        const std::string_view name = scanner_.name();
        if (name == "." || name == "$")
            return Expression(unit_.here());
        if (const std::string function = lowered(name);
            scanner_.peek() == '(' && (function == "hi" || function == "lo"))
            return fold(
                {.modifier = function == "hi" ? Modifier::hi : Modifier::lo, .left = unary()});
        const Symbol& symbol = unit_.symbol(name);
        if (scanner_.accept("@got") || scanner_.accept("@GOT"))
            return fold({.modifier = Modifier::got, .left = Expression(symbol)});
        return fold({.symbol = &symbol});
    }

    Expression literal(std::string_view word) {
        std::string_view digits = word.substr(0, word.size() - 1);
        if ((word.back() == 'f' || word.back() == 'b') &&
            std::all_of(digits.begin(), digits.end(), isDigit))
            return Expression(unit_.numericLabel(digits, word.back() == 'f'));

        const std::string prefix = lowered(word.substr(0, 2));
        const int base = prefix == "0x" ? 16 : prefix == "0b" ? 2 : word.front() == '0' ? 8 : 10;
        digits = word.substr(base == 16 || base == 2 ? 2 : 0);
        // C's suffixes arrive with constants from headers.
        digits = digits.substr(0, digits.find_last_not_of("uUlL") + 1);
        uint64_t value = 0;
        const auto [end, error] =
            std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
        if (error != std::errc() || end != digits.data() + digits.size())
            throw InputError("`{}' is not a whole number of at most 64 bits", word.substr(0, 40));
        return static_cast<int64_t>(value);
    }

    Scanner& scanner_;
    Unit& unit_;
    unsigned depth_ = 0;
};

Expression::Expression(const Symbol& symbol)
    : node_(std::make_shared<const Node>(Node{.symbol = &symbol})) {}

Expression Expression::parse(Scanner& scanner, Unit& unit) {
    return Parser(scanner, unit).binary();
}

int64_t Expression::parseConstant(Scanner& scanner, Unit& unit) {
    const std::optional<Value> value = parse(scanner, unit).valueSoFar();
    if (!value)
        throw InputError("a constant is needed here, and this expression's value is not known yet");
    if (!value->isConstant())
        throwNotConstant(*value);
    return value->number;
}

std::optional<Value> Expression::valueSoFar() const {
    unsigned terms = 0;
    return evaluate(false, 0, terms);
}

Value Expression::value() const {
    unsigned terms = 0;
    const Value result = evaluate(true, 0, terms).value_or(Value{});
    if (!result.isConstant() &&
        (result.number > UINT32_MAX || result.number < -int64_t{UINT32_MAX}))
        throw InputError("the offset {:#x} from a symbol does not fit in 32 bits", result.number);
    return result;
}

int64_t Expression::number() const {
    const Value result = value();
    if (!result.isConstant())
        throwNotConstant(result);
    return result.number;
}

std::optional<Value> Expression::evaluate(bool laidOut, unsigned depth, unsigned& terms) const {
    if (++terms > kMaxTerms)
        throw InputError("the expression is too long, at over {} terms with its symbols written "
                         "out; define them before it",
                         kMaxTerms);
    if (!node_)
        return Value{constant_};
    if (const Symbol* symbol = node_->symbol) {
        if (symbol->beingEvaluated || depth > kMaxDepth)
            throw InputError("`{}' is defined in terms of itself", symbol->name);
        // A weak alias may be replaced when linking, so it stands for itself.
        if (!symbol->equals || symbol->binding == STB_WEAK)
            return Value{0, symbol};
        symbol->beingEvaluated = true;
        const std::unique_ptr<bool, void (*)(bool*)> reset(&symbol->beingEvaluated,
                                                           [](bool* flag) { *flag = false; });
        return symbol->equals->evaluate(laidOut, depth + 1, terms);
    }
    if (depth > kMaxDepth)
        throw InputError("the expression is too long, at over {} steps; split it with .equ",
                         kMaxDepth);

    const std::optional<Value> left = node_->left.evaluate(laidOut, depth + 1, terms);
    const std::optional<Value> right = node_->right.evaluate(laidOut, depth + 1, terms);
    if (!left || !right)
        return std::nullopt;
    if (node_->op == nullptr)
        return modified(*left, node_->modifier);
    const std::optional<Value> result = combine(*node_->op, *left, *right, laidOut);
    if (!result && laidOut)
        throwNotConstant(left->isConstant() ? *right : *left);
    return result;
}

} // namespace tonebench::toolchain::assembly
