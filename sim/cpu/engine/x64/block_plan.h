#pragma once

#include "sim/cpu/engine/ir.h"

#include <optional>

namespace tonebench::engine::x64 {

/// Each block has two forms, so that it can stop at any instruction yet seldom has to look.
enum class Form : uint8_t {
    Fast,    ///< Checks the budget ahead for a run of instructions whose cost is bounded.
    Careful, ///< Checks it at each instruction. Used for the last few cycles before an event.
};

/// What the compiler should do with one node.
struct NodePlan {
    static constexpr int kOnStack = -1;
    static constexpr int kInState = -2; ///< A Get whose word stays as it is for long enough.

    /// On the main path.
    bool needed = false;
    /// An index into the host registers that hold values.
    int home = kOnStack;
    /// For Begin: go on only if the budget at the block's start, less stalls, exceeds this.
    std::optional<uint32_t> budgetCheck;
    /// For a node at which the state may come into view: the Sets that the main path has left out
    /// because a later one overwrites them, each after the arithmetic that only they need.
    std::vector<uint16_t> deferred;
};

/// Places the budget checks, moves work that is seldom seen off the main path, and allocates
/// registers.
std::vector<NodePlan> planBlock(const Program& program, Form form, int registerCount);

} // namespace tonebench::engine::x64
