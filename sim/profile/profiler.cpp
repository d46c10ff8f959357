#include "sim/profile/profiler.h"

#include <algorithm>

namespace tonebench {
namespace {

/// An idle turn with more instructions has the first ones booked to its last.
constexpr size_t kBookings = size_t{1} << 14;
constexpr size_t kMostFrames = 4096;
constexpr unsigned kMostCallersFound = 16;
/// A stack pointer that moves further has gone to another stack.
constexpr uint32_t kLargestFrame = 1U << 20;
/// The same for start-up code, before it has called anything.
constexpr uint32_t kLargestFirstFrame = 512;

} // namespace

Profiler::Profiler(const Image& image, std::function<size_t()> runningTask)
    : tree_(image), runningTask_(std::move(runningTask)), bookings_(kBookings) {}

void Profiler::executed(const Executed& instruction) {
    if (instruction.handlerDepth != depth_ || instruction.beginsHandler)
        changeActor(instruction);
    Thread& thread = *running_;
    if (instruction.stackPointer != thread.stackPointer)
        followStack(thread, instruction.stackPointer);
    if (instruction.masked != thread.masked)
        followMask(thread, instruction.masked);
    entered_ = nullptr;
    if (instruction.pc != thread.next && thread.last != nullptr)
        followJump(thread, instruction);

    const Frame& frame = thread.frames.back();
    Cell& cell = tree_.cell(*frame.node, instruction.pc);
    cell.cycles += instruction.cycles;
    for (size_t kind = 0; kind < cell.stalls.size(); ++kind)
        cell.stalls[kind] += instruction.stalls[kind];
    if (frame.payer != nullptr)
        frame.payer->helpers += instruction.cycles;
    thread.cycles += instruction.cycles;
    thread.last = &cell;
    thread.pc = instruction.pc;
    thread.next = instruction.pc + instruction.length;
    if (depth_ == 0)
        bookings_[bookingCount_++ % kBookings] = {&cell, instruction.cycles, instruction.stalls,
                                                  frame.payer, entered_};
}

Profiler::Thread& Profiler::threadOf(Actor actor) {
    Thread& thread = threads_[actor];
    if (thread.frames.empty())
        thread.frames.push_back({&tree_.root(actor)});
    return thread;
}

void Profiler::changeActor(const Executed& instruction) {
    const bool isNested = instruction.handlerDepth > depth_;
    if (running_ != nullptr && depth_ != 0 && !isNested)
        popTo(*running_, 1);
    depth_ = instruction.handlerDepth;
    running_ =
        &threadOf(depth_ != 0 ? Actor::handler(instruction.handler) : Actor::task(runningTask_()));
    if (!instruction.beginsHandler || depth_ == 0)
        return;
    Thread& thread = *running_;
    popTo(thread, 1);
    thread.last = nullptr;
    thread.stackTop = thread.stackPointer = instruction.stackPointer;
    push(thread, instruction, {});
}

void Profiler::followJump(Thread& thread, const Executed& instruction) {
    if (instruction.link == thread.next) {
        thread.hasNewStack = false;
        // Thumb code makes its long branches with the instruction for a call. Where no symbol tells
        // them apart, a caller that has not saved its own return address is never returned from.
        const Routine* target = tree_.names().at(instruction.pc);
        if (target != nullptr && target == thread.last->node->routine &&
            !tree_.names().begins(*target, instruction.pc))
            return;
        while (thread.frames.size() > 2 && target == nullptr &&
               thread.frames.back().stackPointer == instruction.stackPointer)
            popTo(thread, thread.frames.size() - 1);
        push(thread, instruction, {nullptr, thread.next, instruction.stackPointer, thread.pc});
    } else if (!followReturn(thread, instruction) && !followReturnToStranger(thread, instruction)) {
        followTailCall(thread, instruction);
    }
}

bool Profiler::followReturn(Thread& thread, const Executed& instruction) {
    const std::vector<Frame>& frames = thread.frames;
    size_t kept = frames.size();
    for (size_t index = frames.size(); --index > 0;) {
        const Frame& frame = frames[index];
        const uint32_t above = instruction.stackPointer - frame.stackPointer;
        if (frame.stackPointer == ~0U || above >= kLargestFrame)
            break;
        const bool returns = frame.returnAddress == instruction.pc;
        if (returns || above != 0)
            kept = index;
        if (returns && !frame.isTail)
            break;
    }
    if (kept == frames.size())
        return false;
    popTo(thread, kept);
    return true;
}

/// A profile that starts within a call learns of the callers as it returns to them.
bool Profiler::followReturnToStranger(Thread& thread, const Executed& instruction) {
    const Frame& top = thread.frames.back();
    if (depth_ != 0 || top.stackPointer != ~0U || instruction.stackPointer != thread.stackTop ||
        thread.callersFound == kMostCallersFound)
        return false;
    Node& root = *thread.frames.front().node;
    Node& caller = *tree_.cell(root, instruction.pc).node;
    const Routine& routine = *caller.routine;
    if (&routine == thread.last->node->routine || caller.parent != &root || routine.isLabel ||
        tree_.names().at(instruction.pc) == nullptr ||
        tree_.names().begins(routine, instruction.pc))
        return false;
    popTo(thread, 1);
    CallTree::adoptSiblings(caller);
    ++thread.callersFound;
    return true;
}

void Profiler::followTailCall(Thread& thread, const Executed& instruction) {
    const Routine* target = tree_.cell(*thread.frames.back().node, instruction.pc).node->routine;
    if (target == thread.last->node->routine)
        return;
    // Back to a routine that jumped here, or a helper's return to a place of its own choice.
    for (size_t index = thread.frames.size() - 1; index > 0; --index) {
        const Frame& frame = thread.frames[index];
        if (frame.node->routine == target)
            return popTo(thread, index + 1);
        if (frame.isTail)
            continue;
        if (frame.node->parent->routine == target &&
            frame.stackPointer == instruction.stackPointer &&
            !tree_.names().begins(*target, instruction.pc))
            return popTo(thread, index);
        break;
    }
    if (target->isLabel || !tree_.names().begins(*target, instruction.pc))
        return;
    Frame frame = thread.frames.back();
    frame.isTail = true;
    push(thread, instruction, frame);
}

void Profiler::push(Thread& thread, const Executed& instruction, Frame frame) {
    if (thread.frames.size() == kMostFrames)
        return;
    const Routine* named = tree_.names().at(instruction.pc);
    const Routine& routine = named != nullptr ? *named : tree_.names().nameless(instruction.pc);
    Node& caller = thread.last != nullptr ? *thread.last->node : *thread.frames.back().node;
    frame.node = &tree_.child(caller, routine);
    frame.start = thread.cycles;
    frame.payer = thread.frames.back().payer;
    if (frame.payer == nullptr && routine.kind != Routine::Kind::Own &&
        caller.kind == Routine::Kind::Own)
        frame.payer = thread.last;
    frame.isCounted = frame.node->routine == &routine;
    if (frame.isCounted) {
        ++frame.node->calls;
        entered_ = frame.node;
    }
    thread.frames.push_back(frame);
}

void Profiler::popTo(Thread& thread, size_t frames) {
    for (; thread.frames.size() > frames; thread.frames.pop_back()) {
        const Frame& frame = thread.frames.back();
        if (frame.isCounted) {
            frame.node->latestCall = thread.cycles - frame.start;
            frame.node->perCall.add(frame.node->latestCall);
        }
        if (thread.masked && thread.maskedDepth == thread.frames.size()) {
            --thread.maskedDepth;
            maskedAt_ = frame.callPc;
        }
    }
}

void Profiler::followStack(Thread& thread, uint32_t stackPointer) {
    const uint32_t limit =
        thread.frames.size() == 1 || thread.hasNewStack ? kLargestFirstFrame : kLargestFrame;
    if (stackPointer > thread.stackTop ||
        (stackPointer < thread.stackPointer && thread.stackPointer - stackPointer > limit)) {
        thread.stackTop = stackPointer;
        thread.hasNewStack = depth_ == 0;
        // No call is open on another stack, as after a reset.
        if (depth_ == 0 && thread.frames.back().stackPointer != ~0U)
            popTo(thread, 1);
    }
    thread.stackPointer = stackPointer;
    thread.stackBytes = std::max(thread.stackBytes, thread.stackTop - stackPointer);
}

void Profiler::followMask(Thread& thread, bool masked) {
    thread.masked = masked;
    const bool begins = masked && depth_ == 0 && thread.last != nullptr;
    thread.maskedDepth = begins ? thread.frames.size() : 0;
    if (depth_ == 0)
        maskedAt_ = begins ? std::optional(thread.pc) : std::nullopt;
}

void Profiler::passed(Cycles asleep, Cycles enteringHandlers) {
    tree_.addOutside(asleep, enteringHandlers);
    // An idle turn's length takes in the entry of a handler that interrupts it.
    if (depth_ == 0 && enteringHandlers != 0)
        bookings_[bookingCount_++ % kBookings] = {
            nullptr, static_cast<uint32_t>(enteringHandlers), {}, nullptr, nullptr};
}

void Profiler::idled(Cycles cycles) {
    const uint64_t unjudged = std::min<uint64_t>(bookingCount_ - firstUnjudged_, kBookings);
    for (uint64_t back = 1; back <= unjudged && booked(back).cycles <= cycles; ++back) {
        const Booking& booking = booked(back);
        cycles -= booking.cycles;
        if (booking.cell == nullptr)
            continue;
        booking.cell->idle += booking.cycles;
        for (size_t kind = 0; kind < booking.stalls.size(); ++kind)
            booking.cell->stalls[kind] -= booking.stalls[kind];
        if (booking.payer != nullptr)
            booking.payer->helpers -= booking.cycles;
    }
    firstUnjudged_ = bookingCount_;
}

void Profiler::repeated(uint64_t instructions, Cycles cycles, uint64_t turns) {
    Thread& thread = *running_;
    for (Frame& frame : thread.frames)
        frame.start += thread.cycles - frame.start < cycles ? turns * cycles : 0;
    thread.cycles += turns * cycles;

    const auto book = [turns](Cell& cell, Cycles each) {
        cell.cycles += turns * each;
        cell.idle += turns * each;
    };
    for (uint64_t back = 1; back <= std::min({instructions, bookingCount_, kBookings}); ++back) {
        const Booking& booking = booked(back);
        if (booking.cell == nullptr || booking.cycles > cycles)
            break;
        book(*booking.cell, booking.cycles);
        cycles -= booking.cycles;
        if (Node* callee = booking.entered) {
            callee->calls += turns;
            callee->perCall.count += callee->perCall.count != 0 ? turns : 0;
            callee->perCall.sum += turns * callee->latestCall;
        }
    }
    book(*thread.last, cycles);
}

void Profiler::clearCounts() {
    tree_.clearCounts();
    firstUnjudged_ = bookingCount_;
}

std::string Profiler::entryOf(Actor handler) const {
    const auto thread = threads_.find(handler);
    if (thread == threads_.end())
        return {};
    for (const Node* child : thread->second.frames.front().node->children) {
        if (child->calls != 0)
            return child->routine->name;
    }
    return {};
}

std::optional<uint32_t> Profiler::stackBytes(Actor actor) const {
    const auto thread = threads_.find(actor);
    return thread == threads_.end() ? std::nullopt : std::optional(thread->second.stackBytes);
}

} // namespace tonebench
