#include "sim/cpu/engine/idle_detector.h"

#include <cstring>

namespace tonebench::engine {
namespace {

/// Searches start often, to find a new program's loop soon, and then back off. The odd numbers
/// keep them out of step with periodic interrupts.
constexpr Cycles kFirstSearchInterval = 509;
/// How far below the stack pointer a store counts as scratch.
constexpr uint32_t kScratchBytes = 1024;

bool sameBytes(std::span<const uint8_t> now, const uint8_t* before) {
    return std::memcmp(now.data(), before, now.size()) == 0;
}

uint32_t wordIn(const Region& region, uint32_t physical) {
    uint32_t word = 0;
    std::memcpy(&word, region.hostAddress(physical), sizeof word);
    return word;
}

} // namespace

IdleDetector::IdleDetector(System& system, Progress& progress, FastMap& fastMap, bool skip)
    : bus_(system.bus()), progress_(progress), fastMap_(fastMap), skip_(skip) {
    state_.nextSearch = state_.searchInterval = kFirstSearchInterval;
    system.savedState().add("idle loops", bytesOf(state_));
    system.savedState().afterRestore([this] { fastMap_.trapStores(watching()); });
}

bool IdleDetector::isHead(uint32_t pc) const {
    const auto* end = state_.heads.begin() + state_.headCount;
    return std::find(state_.heads.begin(), end, pc) != end;
}

void IdleDetector::reachHead() {
    if (progress_.handlerDepth != 0 || state_.visitCount != 0)
        return;
    if (state_.turn.quiet && state_.turn.head.pc == progress_.location.pc)
        judgeTurn();
    else
        state_.idleTurnCycles = 0;
    beginTurn();
}

void IdleDetector::beginTurn() {
    Turn& turn = state_.turn;
    turn.head = progress_.location;
    turn.start = progress_.cycles();
    turn.instructions = progress_.instructions;
    turn.undisturbed = true;
    turn.storedCount = 0;
    std::memcpy(turn.registers.data(), view_.registers.data(), view_.registers.size());
    std::memcpy(turn.timing.data(), view_.timing.data(), view_.timing.size());
    setQuiet(true);
}

void IdleDetector::judgeTurn() {
    const Turn& turn = state_.turn;
    const Cycles length = progress_.cycles() - turn.start;
    const MemoryChange change = memoryChange();
    const bool repeats = sameBytes(view_.registers, turn.registers.data());
    const bool excused = state_.excusedTurns > 0 && length <= 4 * state_.idleTurnCycles;
    state_.excusedTurns -= state_.excusedTurns > 0 ? 1 : 0;
    if (length > view_.longestTurn || change == MemoryChange::Live || !(repeats || excused)) {
        state_.idleTurnCycles = 0;
        return;
    }

    state_.idleCycles += length;
    if (repeats)
        state_.idleTurnCycles = length;
    if (skip_ && repeats && turn.undisturbed && change == MemoryChange::None &&
        state_.excusedTurns == 0 && turn.head == progress_.location &&
        sameBytes(view_.timing, turn.timing.data()))
        skipTurns(length);
    state_.nextSearch = progress_.cycles() + view_.lastSearchInterval;
}

/// Stops short of the deadline, so that the last part of a turn runs as it would have anyway.
void IdleDetector::skipTurns(Cycles turnCycles) {
    if (turnCycles == 0 || progress_.budget <= 0)
        return;
    const uint64_t turns = (progress_.budget - 1) / turnCycles;
    progress_.budget -= static_cast<int64_t>(turns * turnCycles);
    progress_.instructions += turns * (progress_.instructions - state_.turn.instructions);
    state_.idleCycles += turns * turnCycles;
}

IdleDetector::MemoryChange IdleDetector::memoryChange() const {
    MemoryChange change = MemoryChange::None;
    const Region* region = nullptr;
    for (const StoredWord& word : std::span(state_.turn.stored).first(state_.turn.storedCount)) {
        if (region == nullptr || !region->contains(word.address))
            region = bus_.find(word.address);
        if (wordIn(*region, word.address) == word.before)
            continue;
        if (view_.stackPointer() - word.address - 1 >= kScratchBytes)
            return MemoryChange::Live;
        change = MemoryChange::BelowStack;
    }
    return change;
}

void IdleDetector::beforeStore(const Region& region, uint32_t physical) {
    Turn& turn = state_.turn;
    const uint32_t address = physical & ~3U;
    if (progress_.cycles() - turn.start > view_.longestTurn) {
        setQuiet(false);
        return;
    }
    for (const StoredWord& word : std::span(turn.stored).first(turn.storedCount))
        if (word.address == address)
            return;
    if (turn.storedCount == turn.stored.size())
        setQuiet(false);
    else
        turn.stored[turn.storedCount++] = {address, wordIn(region, address)};
}

void IdleDetector::noteEffect() {
    if (progress_.handlerDepth == 0)
        setQuiet(false);
}

void IdleDetector::setQuiet(bool quiet) {
    state_.turn.quiet = quiet;
    fastMap_.trapStores(watching());
}

void IdleDetector::leaveMainCode() {
    state_.turn.leftAt = progress_.cycles();
    state_.excusedTurns = 2;
    fastMap_.trapStores(false);
    if (state_.visitCount == 0)
        return;
    // A search that starts as a handler returns has the best chance, so try that once.
    const bool retry = !state_.searchWasInterrupted;
    endSearch();
    if (retry) {
        state_.searchWasInterrupted = true;
        state_.nextSearch = progress_.cycles();
    }
}

void IdleDetector::returnToMainCode() {
    const Cycles away = progress_.cycles() - state_.turn.leftAt;
    state_.turn.start += away;
    state_.turn.undisturbed = false;
    fastMap_.trapStores(watching());
    if (state_.nextSearch < progress_.deadline)
        progress_.stopNow();
}

bool IdleDetector::beforeSingleStep() {
    const Turn& turn = state_.turn;
    if (state_.visitCount == 0) {
        beginTurn();
    } else if (!turn.quiet || state_.visitCount == state_.visits.size()) {
        endSearch();
        return false;
    } else if (progress_.location.pc == turn.head.pc &&
               sameBytes(view_.registers, turn.registers.data()) &&
               memoryChange() != MemoryChange::Live) {
        const bool adopted = adoptHead();
        endSearch();
        return adopted;
    }
    state_.visits[state_.visitCount++] = {progress_.location.pc, view_.stackPointer()};
    return false;
}

/// The best head runs once a turn and is in the outermost function, which busy code will not call.
bool IdleDetector::adoptHead() {
    const std::span visits = std::span(state_.visits).first(state_.visitCount);
    const Visit* best = nullptr;
    for (const Visit& visit : visits) {
        const auto samePlace = [&](const Visit& other) { return other.pc == visit.pc; };
        if (std::count_if(visits.begin(), visits.end(), samePlace) > 1)
            continue;
        if (isHead(visit.pc))
            return false;
        if (best == nullptr || visit.stackPointer > best->stackPointer)
            best = &visit;
    }
    if (best == nullptr || state_.headCount == state_.heads.size())
        return false;
    state_.heads[state_.headCount++] = best->pc;
    return true;
}

void IdleDetector::endSearch() {
    state_.visitCount = 0;
    state_.searchWasInterrupted = false;
    state_.searchInterval = std::min(state_.searchInterval * 5 / 4 | 1, view_.lastSearchInterval);
    state_.nextSearch = progress_.cycles() + state_.searchInterval;
    setQuiet(false);
}

} // namespace tonebench::engine
