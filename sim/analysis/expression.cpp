#include "sim/analysis/expression.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

namespace tonebench {

// clang-format off
enum class Expression::Operation : uint8_t {
    Number, Read, ReadIndexed,
    Or, And, BitOr, BitXor, BitAnd,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    ShiftLeft, ShiftRight, Add, Subtract, Multiply, Divide, Remainder,
};
// clang-format on

namespace {

constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();
/// Bounds the depth of recursion.
constexpr size_t kLongestText = 1000;

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool isNameStart(char c) {
    return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$';
}

/// Dots and colons belong to members and to `file.c:name`.
bool isNamePart(char c) {
    return isNameStart(c) || isDigit(c) || c == '.' || c == ':';
}

bool isTrue(double value) {
    return value != 0 && !std::isnan(value);
}

} // namespace

class Expression::Parser {
public:
    Parser(Expression& expression, const Image& image, const Processor& processor)
        : text_(expression.text_), rest_(text_), nodes_(expression.nodes_), image_(image),
          processor_(processor) {}

    void parse() {
        if (text_.size() > kLongestText)
            throw InputError("the expression is over {} characters long; shorten it", kLongestText);
        binary(0);
        if (next("="))
            fail("'=' assigns; to compare, write '=='");
        if (!rest_.empty())
            expected("an operator");
    }

private:
    using enum Operation;
    struct Operator {
        std::string_view spelling;
        int precedence;
        Operation operation;
    };
    /// Longer spellings come first.
    static constexpr std::array<Operator, 18> kOperators{{
        {"||", 1, Or},
        {"&&", 2, And},
        {"==", 6, Equal},
        {"!=", 6, NotEqual},
        {"<=", 7, LessOrEqual},
        {">=", 7, GreaterOrEqual},
        {"<<", 8, ShiftLeft},
        {">>", 8, ShiftRight},
        {"|", 3, BitOr},
        {"^", 4, BitXor},
        {"&", 5, BitAnd},
        {"<", 7, Less},
        {">", 7, Greater},
        {"+", 9, Add},
        {"-", 9, Subtract},
        {"*", 10, Multiply},
        {"/", 10, Divide},
        {"%", 10, Remainder},
    }};

    [[noreturn]] void fail(std::string_view problem) const {
        std::string shown = text_;
        std::replace(shown.begin(), shown.end(), '\n', ' ');
        throw InputError("in '{}': {}", shown, problem);
    }
    [[noreturn]] void expected(std::string_view what) const {
        const std::string_view word = rest_.substr(0, rest_.find_first_of(" \n"));
        fail(rest_.empty() ? fmt::format("{} is missing at the end", what)
                           : fmt::format("expected {} before '{}'", what, word));
    }

    bool next(std::string_view token) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
        return rest_.starts_with(token);
    }
    bool accept(std::string_view token) {
        if (!next(token))
            return false;
        rest_.remove_prefix(token.size());
        return true;
    }
    void require(std::string_view token) {
        if (!accept(token))
            expected(fmt::format("'{}'", token));
    }
    std::string_view takeWord() {
        const auto length =
            std::find_if_not(rest_.begin(), rest_.end(), isNamePart) - rest_.begin();
        const std::string_view word = rest_.substr(0, length);
        rest_.remove_prefix(length);
        return word;
    }

    uint16_t add(const Node& node) {
        nodes_.push_back(node);
        return static_cast<uint16_t>(nodes_.size() - 1);
    }
    uint16_t constant(double value, bool integer = true) {
        return add({.operation = Number, .integer = integer, .number = value});
    }
    uint16_t apply(Operation operation, uint16_t left, uint16_t right) {
        const bool arithmetic = operation >= Add;
        const bool integer = !arithmetic || (nodes_[left].integer && nodes_[right].integer);
        const Node node{.operation = operation, .integer = integer, .left = left, .right = right};
        if (nodes_[left].operation == Number && nodes_[right].operation == Number)
            return constant(combine(node, nodes_[left].number, nodes_[right].number), integer);
        return add(node);
    }

    uint16_t binary(int weakerThan) {
        uint16_t left = unary();
        for (;;) {
            const auto found = std::find_if(kOperators.begin(), kOperators.end(),
                                            [&](const Operator& op) { return next(op.spelling); });
            if (found == kOperators.end() || found->precedence <= weakerThan)
                return left;
            accept(found->spelling);
            left = apply(found->operation, left, binary(found->precedence));
        }
    }

    uint16_t unary() {
        if (accept("!"))
            return apply(Equal, constant(0), unary());
        if (accept("-"))
            return apply(Subtract, constant(0), unary());
        if (accept("~"))
            return apply(BitXor, constant(-1), unary());
        if (accept("+"))
            return unary();
        if (accept("(")) {
            const uint16_t inner = binary(0);
            require(")");
            return inner;
        }
        if (!rest_.empty() && isDigit(rest_.front()))
            return number();
        if (!rest_.empty() && isNameStart(rest_.front()))
            return variable();
        expected("a variable or a number");
    }

    uint16_t number() {
        const std::string_view word = takeWord();
        std::string_view digits = word;
        const auto read = [&digits](auto& value, auto... base) {
            const char* end = digits.data() + digits.size();
            const auto result = std::from_chars(digits.data(), end, value, base...);
            return result.ec == std::errc() && result.ptr == end;
        };
        if (word.find('.') != std::string_view::npos) {
            digits = digits.substr(0, digits.find_last_not_of("fF") + 1);
            if (double real = 0; read(real))
                return constant(real, false);
        } else {
            digits = digits.substr(0, digits.find_last_not_of("uUlL") + 1);
            int base = digits.front() == '0' ? 8 : 10;
            if (base == 8 && digits.size() > 2 && !isDigit(digits[1])) {
                const int letter = std::tolower(digits[1]);
                base = letter == 'x' ? 16 : letter == 'b' ? 2 : 8;
                digits.remove_prefix(base == 8 ? 0 : 2);
            }
            if (uint64_t whole = 0; read(whole, base))
                return constant(static_cast<double>(whole));
        }
        fail(fmt::format("'{}' is not a number; write one like 2048, 0x800 or 0.5", word));
    }

    uint16_t variable() {
        // The path has 0 for each index that is known only at run time.
        struct Index {
            size_t place;
            uint16_t node;
        };
        std::string path(takeWord());
        if (path == "true" || path == "false" || path == "NULL")
            return constant(path == "true" ? 1 : 0);
        std::vector<Index> indices;
        while (accept("[")) {
            const uint16_t index = binary(0);
            require("]");
            const bool known = nodes_[index].operation == Number;
            if (!known)
                indices.push_back({path.size() + 1, index});
            path += fmt::format("[{}]", known ? nodes_[index].number : 0);
            if (next("."))
                path += takeWord();
        }
        if (next("->"))
            fail("pointers are not followed; name the variable that it points to");

        Node read{.operation = Read, .variable = findVariable(image_, path)};
        read.integer = read.variable.kind != Variable::Kind::Float;
        uint32_t base = read.variable.address;
        uint32_t size = read.variable.size;
        if (!indices.empty()) {
            read.operation = ReadIndexed;
            read.left = constant(0);
            for (const Index& index : indices) {
                const Variable second =
                    findVariable(image_, std::string(path).replace(index.place, 1, "1"));
                const uint16_t stride = constant(second.address - read.variable.address);
                read.left = apply(Add, read.left, apply(Multiply, index.node, stride));
            }
            widenToSymbol(base, size);
        }
        read.offset = read.variable.address - base;
        read.memory = processor_.memoryAt(base, size);
        if (read.memory.empty())
            fail(fmt::format("'{}' is at {:#010x}, where the board has no memory; name a variable",
                             path, base));
        return add(read);
    }

    void widenToSymbol(uint32_t& base, uint32_t& size) const {
        for (const Symbol& symbol : image_.symbols) {
            if (symbol.kind != Symbol::Kind::Constant && symbol.address <= base &&
                uint64_t{base} + size <= uint64_t{symbol.address} + symbol.size) {
                base = symbol.address;
                size = symbol.size;
                return;
            }
        }
    }

    const std::string& text_;
    std::string_view rest_;
    std::vector<Node>& nodes_;
    const Image& image_;
    const Processor& processor_;
};

Expression::Expression(std::string text, const Image& image, const Processor& processor)
    : text_(std::move(text)) {
    Parser(*this, image, processor).parse();
}

bool Expression::holds() const {
    return isTrue(value());
}

double Expression::evaluate(const Node& node) const {
    switch (node.operation) {
    case Operation::Number: return node.number;
    case Operation::Read: return node.variable.decode(node.memory.data());
    case Operation::ReadIndexed: {
        const double offset = node.offset + evaluate(nodes_[node.left]);
        if (offset >= 0 && offset + node.variable.size <= static_cast<double>(node.memory.size()))
            return node.variable.decode(&node.memory[static_cast<size_t>(offset)]);
        return kNoValue;
    }
    default: return combine(node, evaluate(nodes_[node.left]), evaluate(nodes_[node.right]));
    }
}

double Expression::combine(const Node& node, double left, double right) {
    using enum Operation;
    if (node.operation == Or || node.operation == And)
        return node.operation == Or ? isTrue(left) || isTrue(right) : isTrue(left) && isTrue(right);
    if (std::isnan(left) || std::isnan(right))
        return kNoValue;
    const auto bits = [](double value) {
        constexpr double kLimit = 0x1p62;
        return static_cast<int64_t>(std::clamp(value, -kLimit, kLimit));
    };
    const auto places = [right] { return static_cast<int>(std::clamp(right, 0.0, 64.0)); };
    switch (node.operation) {
    case BitOr: return static_cast<double>(bits(left) | bits(right));
    case BitXor: return static_cast<double>(bits(left) ^ bits(right));
    case BitAnd: return static_cast<double>(bits(left) & bits(right));
    case Equal: return left == right;
    case NotEqual: return left != right;
    case Less: return left < right;
    case LessOrEqual: return left <= right;
    case Greater: return left > right;
    case GreaterOrEqual: return left >= right;
    case ShiftLeft: return std::ldexp(left, places());
    case ShiftRight: return std::floor(std::ldexp(left, -places()));
    case Add: return left + right;
    case Subtract: return left - right;
    case Multiply: return left * right;
    case Divide:
        if (right == 0)
            return kNoValue;
        return node.integer ? std::trunc(left / right) : left / right;
    case Remainder: return std::fmod(left, right);
    default: return kNoValue;
    }
}

} // namespace tonebench
