#pragma once

#include "sim/cpu/engine/fast_map.h"
#include "sim/cpu/engine/progress.h"
#include "sim/kernel/system.h"

namespace tonebench::engine {

/// Finds loops in main code whose turns change nothing, counts their cycles, and skips them.
///
/// Now and then it single-steps a short stretch, looking for the machine to come back to a state.
/// One instruction of such a loop becomes its head, and each turn is then judged from head to head.
/// All of this follows the cycle count alone, and goes on when skipping is off, so that the
/// measured load is the same however the firmware is run.
class IdleDetector {
public:
    /// The front end's state, as the detector needs to see it. The spans are at most 512 bytes.
    struct View {
        /// All that firmware can read without a call to noteEffect().
        std::span<const uint8_t> registers;
        /// Differs from one turn to the next if the turns after them might differ in cost.
        std::span<const uint8_t> timing;
        /// As a physical address.
        std::function<uint32_t()> stackPointer;
        /// A longer turn is work, whatever comes of it.
        Cycles longestTurn = 4000;
        /// Odd, to keep searches out of step with periodic interrupts.
        Cycles lastSearchInterval = 262139;
    };

    IdleDetector(System& system, Progress& progress, FastMap& fastMap, bool skip);
    void setView(View view) { view_ = std::move(view); }

    Cycles idleCycles() const { return state_.idleCycles; }
    bool isHead(uint32_t pc) const;
    void reachHead();

    /// The cycle at which wantsSingleSteps() may turn true.
    Cycles nextSearch() const { return progress_.handlerDepth == 0 ? state_.nextSearch : kNever; }
    bool wantsSingleSteps() const { return progress_.cycles() >= nextSearch(); }
    /// Returns true on finding a new head, which makes all described code out of date.
    bool beforeSingleStep();

    bool watching() const { return state_.turn.quiet && progress_.handlerDepth == 0; }
    /// The last turn was idle, and the present one looks no different so far.
    bool idling() const {
        return watching() && progress_.cycles() - state_.turn.start < 4 * state_.idleTurnCycles;
    }
    void beforeStore(const Region& region, uint32_t physical);
    /// The current instruction changed something outside the view, or depended on the time.
    void noteEffect();
    /// Something outside the CPU may have changed, so the next turn may differ from this one.
    void forbidSkip() { state_.turn.undisturbed = false; }
    void leaveMainCode();
    void returnToMainCode();

private:
    static constexpr size_t kMostViewBytes = 512;

    struct StoredWord {
        uint32_t address;
        uint32_t before;
    };
    struct Turn {
        Location head;
        Cycles start = 0; ///< Moved on by the time spent in handlers.
        Cycles leftAt = 0;
        uint64_t instructions = 0;
        bool quiet = false; ///< So far it may prove idle.
        bool undisturbed = false;
        uint32_t storedCount = 0;
        std::array<StoredWord, 32> stored{};
        std::array<uint8_t, kMostViewBytes> registers{};
        std::array<uint8_t, kMostViewBytes> timing{};
    };
    struct Visit {
        uint32_t pc;
        uint32_t stackPointer;
    };
    struct State {
        Turn turn;
        Cycles idleCycles = 0;
        /// Of the last idle turn; zero after one that was not.
        Cycles idleTurnCycles = 0;
        /// Turns that may yet differ in their registers, because a handler changed what they poll.
        uint32_t excusedTurns = 0;

        Cycles nextSearch = 0;
        Cycles searchInterval = 0;
        bool searchWasInterrupted = false;
        uint32_t visitCount = 0; ///< Not zero during a search.
        std::array<Visit, 160> visits{};
        uint32_t headCount = 0;
        std::array<uint32_t, 64> heads{};
    };
    enum class MemoryChange : uint8_t { None, BelowStack, Live };

    void beginTurn();
    void judgeTurn();
    void skipTurns(Cycles turnCycles);
    MemoryChange memoryChange() const;
    bool adoptHead();
    void endSearch();
    void setQuiet(bool quiet);

    const Bus& bus_;
    Progress& progress_;
    FastMap& fastMap_;
    bool skip_;
    View view_;
    State state_;
};

} // namespace tonebench::engine
