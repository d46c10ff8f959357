#include "sim/cpu/engine/x64/block_plan.h"

#include <algorithm>

namespace tonebench::engine::x64 {
namespace {

bool mayStall(Opcode opcode) {
    return opcode == Opcode::Load || opcode == Opcode::Store || opcode == Opcode::Call ||
           opcode == Opcode::StallIf;
}

bool isPure(Opcode opcode) {
    return opcode <= Opcode::Get;
}

void placeBudgetChecks(const Program& program, Form form, std::vector<NodePlan>& plan) {
    uint32_t spent = 0;
    size_t lastCheck = 0;
    bool mayHaveStalled = false;
    for (size_t index = 0; index < program.size(); ++index) {
        const Node& node = program[index];
        if (node.opcode == Opcode::If) {
            index = node.immediate - 1;
        } else if (node.opcode == Opcode::Spend) {
            spent += node.immediate;
        } else if (node.opcode == Opcode::Begin) {
            if (mayHaveStalled || form == Form::Careful)
                lastCheck = index;
            plan[lastCheck].budgetCheck = spent;
            mayHaveStalled = false;
        } else {
            mayHaveStalled |= mayStall(node.opcode);
        }
    }
    // The careful form is entered only with some budget left.
    if (form == Form::Careful)
        plan[0].budgetCheck.reset();
}

/// Returns each node's last use.
std::vector<size_t> markNeeded(const Program& program, std::vector<NodePlan>& plan) {
    std::vector<size_t> lastUse(program.size());
    std::vector<uint32_t> overwritten;
    for (size_t index = program.size(); index-- > 0;) {
        const Node& node = program[index];
        if (node.opcode == Opcode::Set) {
            if (std::count(overwritten.begin(), overwritten.end(), node.immediate) != 0)
                continue;
            overwritten.push_back(node.immediate);
        } else if (isPure(node.opcode)) {
            if (lastUse[index] == 0)
                continue;
            if (node.opcode == Opcode::Get)
                std::erase(overwritten, node.immediate);
        } else if (node.opcode != Opcode::Spend && node.opcode != Opcode::StallIf &&
                   (node.opcode != Opcode::Begin || plan[index].budgetCheck)) {
            overwritten.clear(); // The block may be left here, with its state in view.
        }
        plan[index].needed = true;
        for (const Operand& operand : {node.a, node.b, node.c, node.d})
            if (!operand.isConstant)
                lastUse[operand.number] = std::max(lastUse[operand.number], index);
    }
    return lastUse;
}

/// Linear scan. A value has one home for life, so side exits need no moves. It may share the
/// register of an operand that dies at its node.
void allocateRegisters(const std::vector<size_t>& lastUse, int registerCount,
                       std::vector<NodePlan>& plan) {
    std::vector<size_t> holders(registerCount); // Node 0 is a Begin, whose last use is 0.
    const auto endsSooner = [&](size_t a, size_t b) { return lastUse[a] < lastUse[b]; };
    for (size_t index = 0; index < plan.size(); ++index) {
        if (lastUse[index] == 0)
            continue;
        auto holder = holders.end();
        for (auto other = holders.begin(); other != holders.end(); ++other)
            if (lastUse[*other] <= index &&
                (holder == holders.end() || endsSooner(*holder, *other)))
                holder = other;
        if (holder == holders.end()) {
            holder = std::max_element(holders.begin(), holders.end(), endsSooner);
            if (lastUse[*holder] <= lastUse[index])
                continue;
            plan[*holder].home = NodePlan::kOnStack;
        }
        *holder = index;
        plan[index].home = static_cast<int>(holder - holders.begin());
    }
}

} // namespace

std::vector<NodePlan> planBlock(const Program& program, Form form, int registerCount) {
    std::vector<NodePlan> plan(program.size());
    placeBudgetChecks(program, form, plan);
    allocateRegisters(markNeeded(program, plan), registerCount, plan);
    return plan;
}

} // namespace tonebench::engine::x64
