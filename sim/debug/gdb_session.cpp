// Session: packets in and out, running and stopping.

#include "sim/debug/gdb_session.h"

#include "sim/kernel/error.h"

namespace tonebench::debug::gdb {
namespace {

constexpr int kSigint = 2;
constexpr int kSigtrap = 5;
constexpr int kSigsegv = 11;

/// Most steps end within this, and so need not wait for the owner's next turn.
constexpr Time kHeadStart = 50 * kMicrosecond;

void passReset(Debugger& debugger) {
    debugger.stopAtNextInstruction();
    debugger.simulation().runUntil(debugger.simulation().now() + kMillisecond);
}

} // namespace

void Session::adopt(Debugger& debugger) {
    debugger_ = &debugger;
    target_.emplace(debugger);
    debugger.setGdbAttached(true);
    if (debugger.simulation().processor().counters().instructions == 0)
        passReset(debugger);
    debugger.cancel();
    // Those that GDB has set lie at addresses of the old image.
    breakpoints_.clear();
    watchpoints_.clear();
    reversedFrom_.clear();
    if (state_ == State::Halted) {
        lastStop_ = halt(kSigtrap);
    } else {
        resumed_ = {};
        print("The firmware has been loaded anew, and waits at reset.\n");
        send(halt(kSigtrap));
    }
}

void Session::leave() {
    for (const auto& breakpoint : std::exchange(breakpoints_, {}))
        debugger_->removeBreakpoint(breakpoint.second);
    for (const Watchpoint& watchpoint : std::exchange(watchpoints_, {}))
        debugger_->removeWatchpoint(watchpoint);
    debugger_->cancel();
    debugger_->setGdbAttached(false);
}

std::string Session::receive(std::string_view bytes) {
    using Event = PacketReader::Event;
    for (const char byte : bytes) {
        const Event event = state_ < State::Detached ? reader_.take(byte) : Event::None;
        if (event == Event::Resend && acknowledges_) {
            output_ += std::exchange(lastPacket_, {});
        } else if (event == Event::Garbled && acknowledges_) {
            output_ += '-';
        } else if (event == Event::Interrupt && state_ != State::Halted) {
            if (state_ == State::Running)
                reportProgress();
            if (state_ != State::Halted)
                send(halt(kSigint));
        } else if (event == Event::Packet) {
            output_ += acknowledges_ ? "+" : "";
            // GDB sends none while it waits, so it has given up waiting.
            if (state_ != State::Halted)
                halt(kSigint);
            try {
                if (const Reply reply = answer(reader_.packet()))
                    send(*reply);
            } catch (const InputError&) {
                send("E01");
            }
        }
    }
    return std::exchange(output_, {});
}

std::string Session::poll() {
    if (state_ == State::Running || (state_ == State::Searching && !debugger_->search()))
        reportProgress();
    return std::exchange(output_, {});
}

void Session::send(std::string_view body) {
    lastPacket_ = frame(body);
    output_ += lastPacket_;
}

void Session::print(std::string_view text) {
    constexpr size_t kPiece = 256;
    for (size_t start = 0; start < text.size(); start += kPiece)
        send("O" + toHex(text.substr(start, kPiece)));
}

Session::Reply Session::answer(std::string_view packet) {
    if (packet.empty())
        return "";
    Arguments arguments(packet.substr(1));
    switch (const char letter = packet[0]) {
    case '?': return lastStop_;
    case '!': return "OK";
    case 'q':
    case 'Q': return answerQuery(Arguments(packet));
    case 'v': return answerVerb(arguments);
    case 'g':
    case 'G':
    case 'p':
    case 'P': return transferRegisters(letter, arguments);
    case 'm':
    case 'M':
    case 'X': return transferMemory(letter, arguments);
    case 'Z':
    case 'z': return changePoint(letter == 'Z', arguments);
    case 'T': return findThread(arguments.number()) != nullptr ? "OK" : "E01";
    case 'H': {
        uint32_t& selection = arguments.skip("c") ? selectedToResume_ : selected_;
        arguments.skip("g");
        selection = arguments.thread();
        return "OK";
    }
    case 'c':
    case 's':
        if (!arguments.rest().empty())
            debugger_->writeRegister("pc", arguments.number());
        [[fallthrough]];
    case 'C':
    case 'S': return resume({.steps = letter == 's' || letter == 'S', .thread = selectedToResume_});
    case 'b': return packet == "bs" || packet == "bc" ? reverse(packet == "bs") : "";
    case 'D': state_ = State::Detached; return "OK";
    case 'k': state_ = State::Killed; return std::nullopt;
    default: return "";
    }
}

Session::Reply Session::answerVerb(Arguments arguments) {
    if (arguments.skip("Cont?"))
        return "vCont;c;C;s;S;r";
    if (arguments.skip("Kill")) {
        state_ = State::Killed;
        return "OK";
    }
    if (!arguments.skip("Cont;"))
        return "";

    // There is one processor, so only the first action can matter.
    const std::string_view actions = arguments.rest();
    Arguments first(actions.substr(0, actions.find(';')));
    Resumption how;
    if (first.skip("r")) {
        how.steps = true;
        how.begin = first.number();
        how.end = first.number();
    } else if (first.skip("s") || first.skip("c")) {
        how.steps = actions[0] == 's';
        first.skip(":");
    } else if (first.skip("S") || first.skip("C")) {
        how.steps = actions[0] == 'S';
        first.number(); // There is nothing to deliver a signal to.
    } else {
        return "E01";
    }
    how.thread = first.rest().empty() ? 0 : first.thread();
    how.alone = how.thread != 0 && actions.find(';') == actions.npos;
    return resume(how);
}

/// GDB takes an ARM watchpoint to stop ahead of the access, and makes one step without it. Here
/// that step has already been made.
bool Session::absorbsStep() {
    const std::optional<Watchpoint> hit = std::exchange(justHit_, std::nullopt);
    return hit && std::count(watchpoints_.begin(), watchpoints_.end(), *hit) == 0;
}

Session::Reply Session::resume(const Resumption& how) {
    resumed_ = how;
    reversedFrom_.clear();
    if (absorbsStep() && how.steps)
        return halt(kSigtrap);
    const Thread* thread = findThread(how.thread);
    debugger_->cancel();
    if (how.steps)
        debugger_->stepWithin(how.begin, how.end,
                              thread != nullptr && thread->savedStack
                                  ? std::optional(target_->positionOf(*thread))
                                  : std::nullopt);
    state_ = State::Running;
    debugger_->simulation().runUntil(debugger_->simulation().now() + kHeadStart);
    reportProgress();
    return std::nullopt;
}

Session::Reply Session::reverse(bool steps) {
    resumed_ = {.steps = steps, .thread = threads_.front().id, .alone = steps};
    if (absorbsStep() && steps)
        return halt(kSigtrap);
    reversedFrom_[resumed_.thread] = target_->read(threads_.front(), 0, target_->registerCount());
    if (steps)
        debugger_->stepBack(Step::Instruction);
    else
        debugger_->continueBack();
    state_ = State::Searching;
    return std::nullopt;
}

void Session::reportProgress() {
    const std::optional<Pause> pause = debugger_->pause();
    if (const std::optional<Stop>& stop = debugger_->simulation().stopped()) {
        print(stop->summary + "\n");
        const bool faulted = stop->reason == Stop::Reason::Fault;
        const std::string reply = halt(faulted ? kSigsegv : kSigtrap);
        send(faulted ? reply : fmt::format("W{:02x}", stop->code & 0xff));
    } else if (!pause) {
        // The window may have given up the search.
        if (state_ == State::Searching)
            send(halt(kSigint));
    } else if (pause->reason == Pause::Reason::Watchpoint) {
        const Watchpoint& hit = pause->watchpoint;
        send(halt(kSigtrap, fmt::format("{}watch:{:x};",
                                        !hit.reads   ? ""
                                        : hit.writes ? "a"
                                                     : "r",
                                        hit.address)));
        justHit_ = hit;
    } else {
        resumed_.alone |= resumed_.steps && pause->reason == Pause::Reason::Step;
        send(halt(kSigtrap,
                  pause->reason == Pause::Reason::StartOfHistory ? "replaylog:begin;" : ""));
    }
}

std::string Session::halt(int signal, const std::string& cause) {
    if (!debugger_->pause())
        debugger_->cancel();
    state_ = State::Halted;
    selected_ = selectedToResume_ = 0;
    justHit_.reset();

    // GDB cannot bear to hear of a thread that it did not let go, as at a context switch. Until the
    // next stop, the one that it did stands for the processor.
    const Thread* expected = resumed_.alone ? findThread(resumed_.thread) : nullptr;
    std::optional<Thread> standIn = expected != nullptr ? std::optional(*expected) : std::nullopt;
    threads_ = target_->threads();
    if (standIn && standIn->id != threads_.front().id) {
        standIn->savedStack.reset();
        std::erase_if(threads_, [&](const Thread& thread) { return thread.id == standIn->id; });
        threads_.insert(threads_.begin(), *standIn);
    }
    resumed_ = {};
    lastStop_ = fmt::format("T{:02x}thread:{:x};", signal, threads_.front().id);
    return lastStop_ + cause;
}

void Session::resetMachine() {
    debugger_->simulation().reset();
    passReset(*debugger_);
    // GDB does not ask for the threads again before it resumes the one that it knows.
    resumed_ = {.thread = threads_.front().id, .alone = true};
    halt(kSigtrap);
}

} // namespace tonebench::debug::gdb
