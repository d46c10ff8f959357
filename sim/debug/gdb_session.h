#pragma once

#include "sim/debug/gdb_packets.h"
#include "sim/debug/gdb_target.h"

namespace tonebench::debug::gdb {

/// One connection's side of the remote protocol, without the socket. Use it on the simulation's
/// thread, between runs. It copes with any input at all.
class Session {
public:
    enum class State : uint8_t { Halted, Running, Searching, Detached, Killed };

    /// The machine is halted from here on.
    explicit Session(Debugger& debugger) { adopt(debugger); }

    /// Goes on with another run, such as that of a rebuilt image.
    void adopt(Debugger& debugger);
    /// Takes back all that it has asked of the debugger.
    void leave();

    /// Its owner runs the simulation while this is Running, and only then.
    State state() const { return state_; }
    /// Both return what to send. Unless it is halted, call poll() after each piece of the run.
    std::string receive(std::string_view bytes);
    std::string poll();

private:
    using Reply = std::optional<std::string>;
    struct Resumption {
        bool steps = false;
        uint32_t begin = 0;
        uint32_t end = 0;
        uint32_t thread = 0;
        bool alone = false; ///< GDB believes that all other threads stand still.
    };

    void send(std::string_view body);
    void print(std::string_view text);
    Reply answer(std::string_view packet);

    // gdb_session.cpp: running and stopping.
    Reply answerVerb(Arguments arguments);
    Reply resume(const Resumption& how);
    Reply reverse(bool steps);
    bool absorbsStep();
    void reportProgress();
    std::string halt(int signal, const std::string& cause = {});
    void resetMachine();

    // gdb_queries.cpp: all that leaves the machine where it is.
    std::string answerQuery(Arguments arguments);
    std::string monitor(const std::string& command);
    std::string transferRegisters(char letter, Arguments arguments);
    std::string transferMemory(char letter, Arguments arguments);
    std::string changePoint(bool insert, Arguments arguments);
    const Thread* findThread(uint32_t id) const;

    Debugger* debugger_ = nullptr;
    std::optional<Target> target_;
    State state_ = State::Halted;
    PacketReader reader_;
    bool acknowledges_ = true;
    std::string output_;
    std::string lastPacket_;

    std::vector<Thread> threads_; ///< As of the last stop.
    uint32_t selected_ = 0;
    uint32_t selectedToResume_ = 0;
    Resumption resumed_;
    /// The registers of threads as GDB sent them backwards, until it lists the threads, as it does
    /// before its prompt. Should it find meanwhile that the one it is stepping has moved, it would
    /// set a trap for it that works only forwards.
    std::map<uint32_t, std::vector<uint8_t>> reversedFrom_;
    std::string lastStop_;
    std::optional<Watchpoint> justHit_;

    std::multimap<uint32_t, unsigned> breakpoints_; ///< The debugger's numbers, by address.
    std::vector<Watchpoint> watchpoints_;
};

} // namespace tonebench::debug::gdb
