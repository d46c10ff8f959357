#include "sim/profile/call_tree.h"

#include "sim/kernel/profile_port.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace tonebench {
namespace {

constexpr uint32_t kDeepest = 180;
constexpr size_t kMostNodes = 100'000;
constexpr size_t kMostCells = 500'000;
/// Code that has neither a name nor a known entry is lumped in pieces of this size.
constexpr uint32_t kPieceBytes = 256;

Cost costOf(const CallTree::Cell& cell) {
    Cost cost{cell.cycles, cell.idle};
    const auto stalled = [&cell](Stall kind) { return cell.stalls[static_cast<size_t>(kind)]; };
    cost.cacheMisses = stalled(Stall::CacheMiss);
    cost.waitStates = stalled(Stall::WaitStates);
    const Cycles work = cost.busy() - cost.cacheMisses - cost.waitStates;
    switch (cell.node->kind) {
    case Routine::Kind::SoftFloat: cost.softFloat = work; break;
    case Routine::Kind::Division: cost.division = work; break;
    default: cost.division = stalled(Stall::Division);
    }
    return cost;
}

void merge(CycleStatistics& into, const CycleStatistics& more) {
    if (more.count == 0)
        return;
    into.min = into.count == 0 ? more.min : std::min(into.min, more.min);
    into.max = std::max(into.max, more.max);
    into.sum += more.sum;
    into.count += more.count;
}

void sortByTotal(std::vector<CallNode>& nodes) {
    std::sort(nodes.begin(), nodes.end(), [](const CallNode& a, const CallNode& b) {
        return std::tie(b.total, a.name) < std::tie(a.total, b.name);
    });
}

template <typename Row>
void sortByBusy(std::vector<Row>& rows) {
    std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
        return std::tuple(b.self.busy(), b.self.cycles, a.address) <
               std::tuple(a.self.busy(), a.self.cycles, b.address);
    });
}

} // namespace

CallTree::Node& CallTree::root(Actor actor) {
    const auto [place, isNew] = roots_.try_emplace(actor);
    if (isNew)
        place->second.actor = actor;
    return place->second;
}

CallTree::Node& CallTree::child(Node& parent, const Routine& routine) {
    for (Node* known : parent.children) {
        if (known->routine == &routine)
            return *known;
    }
    if (parent.routine != nullptr && (parent.depth >= kDeepest || nodes_.size() >= kMostNodes))
        return parent;
    const bool inherits =
        parent.kind != Routine::Kind::Own &&
        (parent.kind != Routine::Kind::Library || routine.kind == Routine::Kind::Own);
    nodes_.push_back(
        {&parent, &routine, parent.actor, parent.depth + 1, inherits ? parent.kind : routine.kind});
    return *parent.children.emplace_back(&nodes_.back());
}

void CallTree::adoptSiblings(Node& caller) {
    for (Node* sibling : std::exchange(caller.parent->children, {&caller})) {
        if (sibling != &caller) {
            sibling->parent = &caller;
            caller.children.push_back(sibling);
        }
    }
}

CallTree::Cell& CallTree::findCell(Node& frame, uint32_t pc) {
    if (cells_.size() >= kMostCells && !cells_.contains({&frame, pc}))
        pc = frame.routine != nullptr ? frame.routine->address : 0;
    const auto [place, isNew] = cells_.try_emplace({&frame, pc});
    if (isNew) {
        const Routine* routine = names_.at(pc);
        if (routine == nullptr && frame.routine == nullptr)
            routine = &names_.nameless(pc / kPieceBytes * kPieceBytes);
        const bool stays = routine == nullptr || routine == frame.routine;
        place->second = {&frame, pc, stays ? &frame : &child(frame, *routine)};
    }
    return place->second;
}

void CallTree::addOutside(Cycles asleep, Cycles enteringHandlers) {
    asleep_ += asleep;
    entering_ += enteringHandlers;
}

void CallTree::clearCounts() {
    for (auto& [key, cell] : cells_)
        cell = {cell.frame, cell.pc, cell.node};
    for (Node& node : nodes_) {
        node.calls = 0;
        node.perCall = {};
    }
    asleep_ = entering_ = 0;
}

/// Gathers the cells by function, by line and by node.
class CallTree::Summary {
public:
    explicit Summary(const CodeNames& names) : names_(names) {}

    void addCell(const Cell& cell) {
        const Cost cost = costOf(cell);
        profile_.cost += cost;
        selfOf_[cell.node] += cost.cycles;
        Instruction& instruction = instructions_[{cell.pc, cell.node->routine}];
        instruction.cost += cost;
        instruction.helpers += cell.helpers;
    }

    void addRoot(const Node& root, std::string name) {
        CallNode box = boxOf(root);
        box.name = std::move(name);
        if (box.total != 0)
            profile_.tree.children.push_back(std::move(box));
    }

    void addOutside(const std::string& name, const Cost& cost) {
        if (cost.cycles == 0)
            return;
        profile_.cost += cost;
        profile_.tree.children.push_back({name, cost.cycles, cost.cycles, 0, {}});
        profile_.lines.push_back({name, "", 0, 0, cost});
        FunctionProfile& function = profile_.functions.emplace_back();
        function.name = name;
        function.self = cost;
        function.total = cost.cycles;
    }

    Profile take() {
        addLines();
        for (auto& [routine, function] : functions_) {
            function.name = routine->name;
            function.address = routine->address;
            function.isHelper = routine->kind != Routine::Kind::Own;
            if (const std::optional<SourceLine> source = names_.lineAt(routine->address)) {
                function.file = source->file;
                function.line = source->line;
            }
            profile_.functions.push_back(std::move(function));
        }
        profile_.tree.name = "all";
        profile_.tree.total = profile_.cost.cycles;
        sortByTotal(profile_.tree.children);
        sortByBusy(profile_.functions);
        sortByBusy(profile_.lines);
        return std::move(profile_);
    }

private:
    struct Instruction {
        Cost cost;
        Cycles helpers = 0;
    };
    struct Line {
        LineProfile row;
        Cycles costliest = 0;
    };

    CallNode boxOf(const Node& node) {
        const Cycles self = selfOf_[&node];
        CallNode box{node.routine != nullptr ? node.routine->name : "", self, self, node.calls, {}};
        const bool isOutermost = active_[node.routine]++ == 0;
        for (const Node* child : node.children) {
            if (CallNode inner = boxOf(*child); inner.total != 0) {
                box.total += inner.total;
                box.children.push_back(std::move(inner));
            }
        }
        --active_[node.routine];
        sortByTotal(box.children);
        if (node.routine != nullptr && box.total != 0) {
            FunctionProfile& function = functions_[node.routine];
            function.total += isOutermost ? box.total : 0;
            function.calls += node.calls;
            merge(function.perCall, node.perCall);
        }
        return box;
    }

    void addLines() {
        std::map<std::tuple<const Routine*, std::string, uint32_t>, Line> lines;
        for (const auto& [key, instruction] : instructions_) {
            const auto& [pc, routine] = key;
            functions_[routine].self += instruction.cost;
            functions_[routine].helpers += instruction.helpers;
            const SourceLine source = names_.lineAt(pc).value_or(SourceLine{});
            Line& line = lines[{routine, source.file, source.file.empty() ? pc : source.line}];
            if (line.costliest == 0)
                line.row = {routine->name, source.file, source.line, pc, {}};
            if (const Cycles cycles = instruction.cost.cycles + instruction.helpers;
                cycles > line.costliest) {
                line.costliest = cycles;
                line.row.address = pc;
            }
            line.row.self += instruction.cost;
            line.row.helpers += instruction.helpers;
        }
        for (auto& [key, line] : lines)
            profile_.lines.push_back(std::move(line.row));
    }

    const CodeNames& names_;
    Profile profile_;
    std::map<std::pair<uint32_t, const Routine*>, Instruction> instructions_;
    std::unordered_map<const Node*, Cycles> selfOf_;
    std::unordered_map<const Routine*, FunctionProfile> functions_;
    std::unordered_map<const Routine*, uint32_t> active_; ///< On the path to a node.
};

Profile CallTree::summarize(const ActorNames& nameOf, std::optional<Actor> only) const {
    Summary summary(names_);
    for (const auto& [key, cell] : cells_) {
        if (cell.cycles + cell.helpers != 0 && only.value_or(cell.node->actor) == cell.node->actor)
            summary.addCell(cell);
    }
    for (const auto& [actor, root] : roots_) {
        if (only.value_or(actor) == actor)
            summary.addRoot(root, nameOf(actor));
    }
    if (!only) {
        summary.addOutside("(asleep)", {asleep_, asleep_});
        summary.addOutside("(interrupt entry)", {entering_});
    }
    return summary.take();
}

} // namespace tonebench
