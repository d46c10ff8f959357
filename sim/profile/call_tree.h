#pragma once

#include "sim/analysis/actor.h"
#include "sim/profile/code_names.h"
#include "sim/profile/results.h"

#include <deque>
#include <functional>
#include <unordered_map>

namespace tonebench {

using ActorNames = std::function<std::string(Actor)>;

/// Cycles for each instruction on each chain of calls, in bounded memory.
class CallTree {
public:
    struct Node {
        Node* parent = nullptr;
        const Routine* routine = nullptr; ///< Null for an actor's root.
        Actor actor{};
        uint32_t depth = 0;
        /// Of the outermost helper on the chain, or of soft float or division within that.
        Routine::Kind kind = Routine::Kind::Own;
        std::vector<Node*> children{};
        uint64_t calls = 0;
        CycleStatistics perCall{};
        Cycles latestCall = 0;
    };
    /// One instruction, as run in one frame.
    struct Cell {
        Node* frame = nullptr;
        uint32_t pc = 0;
        Node* node = nullptr; ///< The frame, or its child if the code has strayed from its routine.
        Cycles cycles = 0;
        Cycles idle = 0;
        std::array<Cycles, 3> stalls{}; ///< By Stall. None are idle.
        Cycles helpers = 0;
    };

    explicit CallTree(const Image& image) : names_(image) {}

    CodeNames& names() { return names_; }
    Node& root(Actor actor);
    /// The parent itself, once the tree is too deep or too large.
    Node& child(Node& parent, const Routine& routine);
    /// Puts all other children of its root below a node, which has turned out to have called them.
    static void adoptSiblings(Node& caller);
    Cell& cell(Node& frame, uint32_t pc) {
        Cell*& recent =
            recent_[(pc / 2 ^ reinterpret_cast<uintptr_t>(&frame) / 16) % recent_.size()];
        if (recent == nullptr || recent->pc != pc || recent->frame != &frame)
            recent = &findCell(frame, pc);
        return *recent;
    }
    void addOutside(Cycles asleep, Cycles enteringHandlers);
    /// Keeps the nodes and cells.
    void clearCounts();

    /// Of one actor, or of all. Lacks the times.
    Profile summarize(const ActorNames& nameOf, std::optional<Actor> only = {}) const;

private:
    using Key = std::pair<const Node*, uint32_t>;
    struct Hash {
        size_t operator()(const Key& key) const {
            return reinterpret_cast<uintptr_t>(key.first) * 31 + key.second;
        }
    };
    class Summary;

    Cell& findCell(Node& frame, uint32_t pc);

    CodeNames names_;
    std::map<Actor, Node> roots_;
    std::deque<Node> nodes_;
    std::unordered_map<Key, Cell, Hash> cells_;
    std::vector<Cell*> recent_ = std::vector<Cell*>(size_t{1} << 14);
    Cycles asleep_ = 0;
    Cycles entering_ = 0;
};

} // namespace tonebench
