#pragma once

#include "sim/kernel/profile_port.h"
#include "sim/profile/call_tree.h"

namespace tonebench {

/// Follows calls and returns through every instruction, and books each cycle in a CallTree.
///
/// It knows no instruction set. A jump is a call if it leaves the address after itself in the link
/// register, and a return if it goes to such an address with the stack as it was.
class Profiler final : public ProfileSink {
public:
    /// `runningTask` gives the row of the code outside handlers. It is asked as they return to it.
    Profiler(const Image& image, std::function<size_t()> runningTask);

    void executed(const Executed& instruction) override;
    void passed(Cycles asleep, Cycles enteringHandlers) override;
    void idled(Cycles cycles) override;
    void repeated(uint64_t instructions, Cycles cycles, uint64_t turns) override;

    /// Starts the counts anew, but still knows who called whom.
    void clearCounts();
    const CallTree& tree() const { return tree_; }
    /// The most bytes of stack that it has used, if it has run.
    std::optional<uint32_t> stackBytes(Actor actor) const;
    /// The routine in which a handler starts.
    std::string entryOf(Actor handler) const;
    /// Where code outside handlers masked interrupts, in the function that went on with them
    /// masked. Nothing while they are not.
    std::optional<uint32_t> maskedAt() const { return maskedAt_; }
    uint32_t lastPc() const { return running_ != nullptr ? running_->pc : 0; }

private:
    using Cell = CallTree::Cell;
    using Node = CallTree::Node;

    struct Frame {
        Node* node = nullptr;
        uint32_t returnAddress = 1; ///< Odd where there is none.
        uint32_t stackPointer = ~0U;
        uint32_t callPc = 0;
        Cycles start = 0;      ///< In its actor's own cycles.
        Cell* payer = nullptr; ///< In a helper: the instruction that called it.
        bool isTail = false;   ///< It was jumped to, and returns for the frame below it too.
        bool isCounted = false;
    };
    struct Thread {
        std::vector<Frame> frames; ///< The first is the actor's root.
        Cell* last = nullptr;
        uint32_t pc = 0;
        uint32_t next = 0; ///< Unless it jumps.
        Cycles cycles = 0;
        bool masked = false;
        unsigned callersFound = 0;
        size_t maskedDepth = 0;
        uint32_t stackPointer = 0;
        uint32_t stackTop = 0;
        uint32_t stackBytes = 0;
        bool hasNewStack = false; ///< It has made no call since it went there, as after a reset.
    };
    /// An instruction outside handlers, which may yet prove to be part of an idle turn.
    struct Booking {
        Cell* cell;
        uint32_t cycles;
        StallCycles stalls;
        Cell* payer;
        Node* entered; ///< By a call to this instruction.
    };

    void changeActor(const Executed& instruction);
    Thread& threadOf(Actor actor);
    void followJump(Thread& thread, const Executed& instruction);
    bool followReturn(Thread& thread, const Executed& instruction);
    bool followReturnToStranger(Thread& thread, const Executed& instruction);
    void followTailCall(Thread& thread, const Executed& instruction);
    void push(Thread& thread, const Executed& instruction, Frame frame);
    void popTo(Thread& thread, size_t frames);
    void followStack(Thread& thread, uint32_t stackPointer);
    void followMask(Thread& thread, bool masked);
    Booking& booked(uint64_t back) { return bookings_[(bookingCount_ - back) % bookings_.size()]; }

    CallTree tree_;
    std::function<size_t()> runningTask_;
    std::map<Actor, Thread> threads_;
    Thread* running_ = nullptr;
    uint32_t depth_ = ~0U;
    Node* entered_ = nullptr;
    std::optional<uint32_t> maskedAt_;

    std::vector<Booking> bookings_;
    uint64_t bookingCount_ = 0;
    uint64_t firstUnjudged_ = 0;
};

} // namespace tonebench
