#include "sim/debug/gdb_server.h"
#include "sim/debug/gdb_session.h"
#include "sim/kernel/error.h"
#include "sim/runner/live_simulation.h"
#include "subject.h"
#include "tests/support/scratch_folder.h"

#include <csignal>
#include <fstream>

namespace tonebench::debug {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using State = gdb::Session::State;

class GdbPacketTest : public SubjectTest {
protected:
    /// The last packet that comes in answer, without its frame.
    std::string ask(const std::string& packet) {
        std::string reply = session.receive(gdb::frame(packet));
        for (int turn = 0; turn < 1000 && session.state() != State::Halted; ++turn) {
            if (session.state() == State::Running)
                run->runUntil(run->now() + kMillisecond);
            reply += session.poll();
        }
        const size_t start = reply.rfind('$') + 1;
        return reply.substr(start, reply.rfind('#') - start);
    }

    gdb::Session session{debugger};
};

TEST_P(GdbPacketTest, FramingFollowsTheProtocol) {
    EXPECT_EQ(session.receive("$qAttached#8f"), "+$1#31");
    EXPECT_EQ(session.receive("-"), "$1#31");
    EXPECT_EQ(session.receive("$qAttached#00"), "-");
    EXPECT_EQ(session.receive("noise$qAtt$qAtt") + session.receive(""), "");
    EXPECT_EQ(session.receive("ached#8f"), "+$1#31");
    EXPECT_EQ(session.receive("$" + std::string(100'000, 'A') + "#a0"), "-");
    EXPECT_EQ(ask("vMustReplyEmpty"), "");
    for (const char* bad : {"m", "mzz,4", "m100000000,4", "M0,4:12", "p999", "P0=1", "G00", "Z0"})
        EXPECT_EQ(ask(bad), "E01") << bad;
    EXPECT_EQ(ask("m70000000,4"), "E0e");

    // `}` escapes the next byte, here to give `#` and `}`.
    const std::string place = fmt::format("{:x},2", variable("total").address);
    EXPECT_EQ(session.receive(gdb::frame("X" + place + ":#}")), "+$OK#9a");
    EXPECT_EQ(ask("m" + place), "237d");
}

TEST_P(GdbPacketTest, ItWaitsAtResetRunsAndIsInterrupted) {
    EXPECT_EQ(run->processor().counters().instructions, 0);
    EXPECT_EQ(ask("?"), "T05thread:1;");
    EXPECT_EQ(session.receive("$c#63"), "+");
    EXPECT_EQ(session.state(), State::Running);
    EXPECT_THAT(session.receive("\x03"), StartsWith("$T02thread:"));
    EXPECT_EQ(ask(fmt::format("Z2,{:x},4", variable("rounds").address)), "OK");
    EXPECT_THAT(ask("c"), HasSubstr(fmt::format(";watch:{:x};", variable("rounds").address)));
    session.leave();
    EXPECT_TRUE(debugger.watchpoints().empty());
}

INSTANTIATE_TEST_SUITE_P(Boards, GdbPacketTest, allBoardNames(), boardName);

/// Drives the real gdb-multiarch.
class GdbTest : public SubjectTest {
protected:
    /// What it prints for a script, in which CONNECT connects.
    std::string runGdb(std::string script) const {
        const std::string connect = fmt::format("target remote 127.0.0.1:{}", server.port());
        for (size_t at = 0; (at = script.find("CONNECT")) != script.npos;)
            script.replace(at, 7, connect);
        std::ofstream(folder.pathOf("script")) << "set remotetimeout 120\nset width 0\n" << script;
        const int status =
            std::system(fmt::format("timeout 120 gdb-multiarch -nx -batch -x '{}' '{}' > '{}' 2>&1",
                                    folder.pathOf("script"), imagePath(), folder.pathOf("log"))
                            .c_str());
        std::string log = readFile(folder.pathOf("log"));
        EXPECT_EQ(status, 0) << log;
        // "Source file is more recent" says nothing of the server.
        EXPECT_THAT(log, Not(ContainsRegex("warning: [^S]")));
        return log;
    }
    std::string debugHeadless(const std::string& script) {
        auto log = std::async(std::launch::async, [&] { return runGdb(script); });
        server.run(*run, kMillisecond, [&] {
            return log.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
        });
        return log.get();
    }
    static void expectInOrder(const std::string& log, const std::vector<std::string>& texts) {
        size_t at = 0;
        for (const std::string& text : texts)
            ASSERT_NE(at = log.find(text, at), log.npos) << text << " is missing from\n" << log;
    }

    ScratchFolder folder;
    GdbServer server{0};
};

TEST_P(GdbTest, BreakWatchStepThreadsAndReverse) {
    const std::string log = debugHeadless(fmt::format(R"(CONNECT
break {0}
continue
continue
printf "rounds %d\n", rounds
set $ticks = ticks
next
printf "sum %d, interrupted %d\n", sum, ticks > $ticks
delete
watch total
continue
step
backtrace
finish
echo threads\n
info threads
thread apply all backtrace
reverse-continue
printf "total %d\n", total
delete
break {1}
reverse-continue
reverse-continue
printf "n %d\n", n
delete
reverse-next
reverse-finish
reverse-step
reverse-stepi
rwatch scale
continue
delete
print square(12)
reverse-continue
)",
                                                      placeOf("calling"), placeOf("summing")));
    expectInOrder(log, {"rounds 2\n", "/* adding */", fmt::format("sum {}, interrupted 1\n", kSum),
                        fmt::format("Old value = {}\nNew value = {}\n", kSum, 2 * kSum),
                        "#0  triangle (n=4)", " in work ()", "threads\n",
                        fmt::format("Old value = {}\nNew value = {}\n", 2 * kSum, kSum),
                        "/* adding */", fmt::format("total {}\n", kSum), "n 299\n", "/* calling */",
                        "/* counting */", "Value = 1\n", "/* adding */", " = 144\n",
                        "No more reverse-execution history."});
    if (hasTasks()) {
        EXPECT_THAT(log, ContainsRegex("\\* [^\n]*\"worker\" \\(running, priority 1\\)"));
        expectInOrder(log, {"\"<ticker>\" (blocked, priority 2)", "vTaskDelay", " in ticker ("});
    } else {
        EXPECT_THAT(log, ContainsRegex("\\* 1 [^\n]*\"main\""));
    }
}

TEST_P(GdbTest, StepsStayInTheirOwnCodeWhileInterruptsGoOn) {
    const std::string log = debugHeadless(fmt::format(R"(CONNECT
tbreak {}
continue
set $ticks = ticks
set $top = $sp
set $strays = 0
while ticks < $ticks + 1
  stepi 31
  set $strays += (unsigned)((char*)$top - (char*)$sp) > 64
end
step 30
printf "strays %d\n", $strays
)",
                                                      placeOf("summing")));
    EXPECT_THAT(log, HasSubstr("strays 0\n"));
    EXPECT_THAT(log.substr(log.find("/* summing */")),
                Not(ContainsRegex("tick|Handler|irq|Switching")));
}

TEST_P(GdbTest, GoingBackOverACallThatBlocksStaysInItsTask) {
    if (!hasTasks())
        GTEST_SKIP() << "this board has no tasks";
    const std::string log = debugHeadless(fmt::format(R"(CONNECT
tbreak worker
continue
set naps_left = 3
tbreak {}
continue
set $ticks = ticks
echo back\n
reverse-next
printf "the other task ran meanwhile: %d\n", ticks < $ticks
next
printf "as before: %d\n", ticks == $ticks
thread apply all backtrace
)",
                                                      placeOf("waking")));
    expectInOrder(log,
                  {"back\n", "/* napping */", "meanwhile: 1\n", "/* waking */", "as before: 1\n"});
    EXPECT_THAT(log, Not(ContainsRegex("SIGTRAP|corrupt stack")));
}

TEST_P(GdbTest, LoadResetDetachAndReconnect) {
    const std::string log =
        debugHeadless(fmt::format(R"(shell bash -c ': < /dev/tcp/127.0.0.1/{2}'
CONNECT
monitor time
tbreak {0}
continue
set $code = *(unsigned*)sum_of_squares
set *(unsigned*)sum_of_squares = -1
set $r5 = 77
maintenance flush register-cache
printf "spoilt %d, r5 %d\n", *(int*)sum_of_squares, $r5
load
monitor reset halt
maintenance flush register-cache
printf "restored %d\n", $code == *(unsigned*)sum_of_squares
tbreak {1}
continue
printf "total %d, rounds %d\n", total, rounds
monitor time
monitor registers
detach
CONNECT
tbreak {0}
continue
printf "later %d\n", rounds > 1
set wild = 0x70000001
continue
backtrace
)",
                                  placeOf("adding"), placeOf("triangular"), server.port()));
    expectInOrder(log, {" 0 instructions\n", "spoilt -1, r5 77\n", "Transfer rate", "restored 1\n",
                        fmt::format("total {}, rounds 1\n", kSum), " cycles, ", "detached",
                        "later 1\n", "0x70000001", "SIGSEGV", "/* crashing */"});
}

TEST_P(GdbTest, ItServesALiveRunAndControlCStopsIt) {
    LiveSimulation live(std::move(run), {.useSoundDevice = false, .device = {}, .paused = true});
    server.follow(&live);
    const std::string script = fmt::format(R"(CONNECT
break {}
continue
continue
continue
reverse-continue
printf "rounds %d\n", rounds
delete
shell echo $PPID > '{}'
continue
set $ticks = ticks
shell sleep 0.1
maintenance flush dcache
printf "still %d\n", ticks == $ticks
)",
                                           placeOf("adding"), folder.pathOf("pid"));
    auto log = std::async(std::launch::async, [&] { return runGdb(script); });
    // Only the last `continue` gets so far.
    const auto gdbHasEnded = [&] {
        return log.wait_for(std::chrono::milliseconds(10)) == std::future_status::ready;
    };
    while (live.status().time < 300 * kMillisecond && !gdbHasEnded()) {
    }
    if (!gdbHasEnded())
        kill(std::stoi(readFile(folder.pathOf("pid"))), SIGINT);
    expectInOrder(log.get(), {"rounds 2\n", "SIGINT", "still 1\n"});
    server.follow(nullptr);
}

INSTANTIATE_TEST_SUITE_P(Boards, GdbTest, testing::Values("stacksynth", "psoc4", "de1soc"),
                         boardName);

TEST(GdbServer, APortInUseIsAnError) {
    const GdbServer first(0);
    EXPECT_THAT([&] { GdbServer second(first.port()); },
                testing::ThrowsMessage<InputError>(HasSubstr("is in use")));
}

} // namespace
} // namespace tonebench::debug
