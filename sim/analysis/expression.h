#pragma once

#include "sim/formats/variable.h"
#include "sim/kernel/processor.h"

namespace tonebench {

/// A C expression on the firmware's variables: `front_pos == 2048`, `voices[next].phase >> 16`.
///
/// Integers neither overflow nor wrap. What has no value, such as a division by zero or an index
/// outside its variable, is NaN, and so is all that is computed from it.
class Expression {
public:
    /// Throws InputError. The processor must outlive the expression.
    Expression(std::string text, const Image& image, const Processor& processor);

    const std::string& text() const { return text_; }
    /// Reads the memory as it is now.
    double value() const { return evaluate(nodes_.back()); }
    bool holds() const;

private:
    class Parser;
    enum class Operation : uint8_t;

    struct Node {
        Operation operation{};
        bool integer = true;
        uint16_t left = 0;
        uint16_t right = 0;
        double number = 0;
        /// For a read: `left` gives a distance in bytes from `offset` within `memory`.
        Variable variable{};
        std::span<const uint8_t> memory{};
        uint32_t offset = 0;
    };

    double evaluate(const Node& node) const;
    static double combine(const Node& node, double left, double right);

    std::string text_;
    std::vector<Node> nodes_; ///< Operands come before their operation.
};

} // namespace tonebench
