#include "sim/cpu/engine/x64/block_plan.h"

#include <algorithm>

namespace tonebench::engine::x64 {
namespace {

/// One check allows for no more, or the careful form would be needed long before each event.
constexpr uint32_t kMostAllowance = 40;

bool mayStall(Opcode opcode) {
    return opcode == Opcode::Load || opcode == Opcode::Store || opcode == Opcode::Call ||
           opcode == Opcode::StallIf || opcode == Opcode::CallIf || opcode == Opcode::Stall ||
           opcode == Opcode::Aside;
}

/// Whether the node has a way off the main path on which the state is looked at.
bool mayShowState(const Node& node, const NodePlan& plan) {
    return node.opcode == Opcode::Load || node.opcode == Opcode::Store ||
           node.opcode == Opcode::CallIf || node.opcode == Opcode::If || plan.budgetCheck;
}

bool isPure(Opcode opcode) {
    return opcode <= Opcode::Get;
}

void placeBudgetChecks(const Program& program, const std::vector<size_t>& mainPath, Form form,
                       std::vector<NodePlan>& plan) {
    uint32_t spent = 0;
    size_t lastCheck = 0;
    uint32_t allowance = 0; // For the bounded stalls since the last check.
    size_t boundedUntil = 0;
    bool mayHaveStalled = false;
    for (const size_t index : mainPath) {
        const Node& node = program[index];
        if (node.opcode == Opcode::Spend) {
            spent += node.immediate;
        } else if (node.opcode == Opcode::Bound) {
            allowance += node.immediate;
            boundedUntil = node.a.number;
        } else if (node.opcode == Opcode::Begin) {
            if (mayHaveStalled || allowance > kMostAllowance || form == Form::Careful) {
                lastCheck = index;
                allowance = 0;
            }
            plan[lastCheck].budgetCheck = spent + allowance;
            mayHaveStalled = false;
        } else if (index >= boundedUntil) {
            mayHaveStalled |= mayStall(node.opcode);
        }
    }
    // The careful form is entered only with some budget left.
    if (form == Form::Careful)
        plan[0].budgetCheck.reset();
}

/// Finds the Sets on the main path that another overwrites before a call or the block's end.
std::vector<bool> findOverwritten(const Program& program, const std::vector<size_t>& mainPath,
                                  Form form, const std::vector<NodePlan>& plan) {
    std::vector<bool> isOverwritten(program.size());
    std::vector<uint32_t> words;
    for (size_t step = mainPath.size(); step-- > 0;) {
        const size_t index = mainPath[step];
        const Node& node = program[index];
        if (node.opcode == Opcode::Set && !node.isVolatile) {
            isOverwritten[index] = std::count(words.begin(), words.end(), node.immediate) != 0;
            words.push_back(node.immediate);
        } else if (node.opcode == Opcode::Get) {
            std::erase(words, node.immediate);
        } else if (node.opcode == Opcode::Call ||
                   (form == Form::Careful && mayShowState(node, plan[index]))) {
            words.clear();
        }
    }
    return isOverwritten;
}

class Planner {
public:
    Planner(const Program& program, Form form)
        : program_(program), plan_(program.size()), uses_(program.size()) {
        for (size_t index = 0; index < program.size();) {
            mainPath_.push_back(index);
            const Node& node = program[index];
            index = node.opcode == Opcode::If || node.opcode == Opcode::Aside ? node.immediate
                                                                              : index + 1;
        }
        placeBudgetChecks(program, mainPath_, form, plan_);
        isOverwritten_ = findOverwritten(program, mainPath_, form, plan_);
    }

    std::vector<NodePlan> finish(int registerCount) {
        markNeeded();
        deferSets();
        allocateRegisters(registerCount);
        return std::move(plan_);
    }

private:
    struct Uses {
        size_t last = 0;
        unsigned onMainPath = 0;
    };

    void markNeeded() {
        for (size_t index = program_.size(); index-- > 0;) {
            const Node& node = program_[index];
            if (isOverwritten_[index] || (isPure(node.opcode) && uses_[index].last == 0))
                continue;
            plan_[index].needed = true;
            for (const Operand& operand : {node.a, node.b, node.c, node.d}) {
                if (operand.isConstant)
                    continue;
                Uses& uses = uses_[operand.number];
                uses = {std::max(uses.last, index), uses.onMainPath + 1};
            }
        }
    }

    void deferSets() {
        std::vector<size_t> pending;
        for (const size_t index : mainPath_) {
            const Node& node = program_[index];
            if (node.opcode == Opcode::Set) {
                std::erase_if(
                    pending, [&](size_t set) { return program_[set].immediate == node.immediate; });
                if (isOverwritten_[index])
                    pending.push_back(index);
            } else if (mayShowState(node, plan_[index])) {
                for (const size_t set : pending)
                    defer(set, index);
            }
        }
    }

    void defer(size_t index, size_t exit) {
        const Node& node = program_[index];
        std::vector<uint16_t>& deferred = plan_[exit].deferred;
        if (plan_[index].needed || node.opcode == Opcode::Get) {
            plan_[index].needed = true;
            uses_[index].last = std::max(uses_[index].last, exit);
        } else if (std::count(deferred.begin(), deferred.end(), index) == 0) {
            for (const Operand& operand : {node.a, node.b, node.c, node.d})
                if (!operand.isConstant)
                    defer(operand.number, exit);
            deferred.push_back(index);
        }
    }

    int homeInMemory(size_t index) const {
        const Node& get = program_[index];
        if (get.opcode != Opcode::Get)
            return NodePlan::kOnStack;
        for (size_t later = index + 1; later < uses_[index].last; ++later) {
            const Node& node = program_[later];
            if (node.opcode == Opcode::Call || (get.isVolatile && node.opcode > Opcode::Set) ||
                (node.opcode == Opcode::Set && node.immediate == get.immediate))
                return NodePlan::kOnStack;
        }
        return NodePlan::kInState;
    }

    /// Linear scan. A value has one home for life, so side exits need no moves. It may share the
    /// register of an operand that dies at its node.
    void allocateRegisters(int registerCount) {
        std::vector<size_t> holders(registerCount); // Node 0 is a Begin, whose last use is 0.
        const auto lastUse = [this](size_t index) { return uses_[index].last; };
        const auto endsSooner = [&](size_t a, size_t b) { return lastUse(a) < lastUse(b); };
        for (size_t index = 0; index < plan_.size(); ++index) {
            if (lastUse(index) == 0)
                continue;
            plan_[index].home = homeInMemory(index);
            if (plan_[index].home == NodePlan::kInState && uses_[index].onMainPath <= 1)
                continue;
            auto holder = holders.end();
            for (auto other = holders.begin(); other != holders.end(); ++other)
                if (lastUse(*other) <= index &&
                    (holder == holders.end() || endsSooner(*holder, *other)))
                    holder = other;
            if (holder == holders.end()) {
                holder = std::max_element(holders.begin(), holders.end(), endsSooner);
                if (lastUse(*holder) <= lastUse(index))
                    continue;
                plan_[*holder].home = homeInMemory(*holder);
            }
            *holder = index;
            plan_[index].home = static_cast<int>(holder - holders.begin());
        }
    }

    const Program& program_;
    std::vector<NodePlan> plan_;
    std::vector<Uses> uses_;
    std::vector<size_t> mainPath_; ///< All but the bodies of If and Aside.
    std::vector<bool> isOverwritten_;
};

} // namespace

std::vector<NodePlan> planBlock(const Program& program, Form form, int registerCount) {
    return Planner(program, form).finish(registerCount);
}

} // namespace tonebench::engine::x64
