// Every thread of a live run at once. `scripts/fuzz --threads` runs it under the thread sanitizer.

#include "sim/debug/gdb_packets.h"
#include "sim/debug/gdb_server.h"
#include "sim/runner/insight.h"
#include "sim/runner/live_simulation.h"
#include "tests/fuzz/machines.h"

#include <gtest/gtest.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <thread>

namespace tonebench::fuzz {
namespace {

/// Stands in for GDB, at the test's own server.
class GdbClient {
public:
    explicit GdbClient(const debug::GdbServer& server) {
        sockaddr_in address{};
        address.sin_family = AF_INET;
        address.sin_port = htons(server.port());
        address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        EXPECT_EQ(connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
    }
    GdbClient(const GdbClient&) = delete;
    GdbClient& operator=(const GdbClient&) = delete;
    ~GdbClient() { close(socket_); }

    void send(std::string_view packet) const {
        const std::string bytes = debug::gdb::frame(packet);
        ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    }
    /// Waits until all that was sent has been dealt with.
    bool answers() const {
        send("qAttached");
        std::string heard;
        for (char byte = 0; !heard.ends_with("$1#31") && recv(socket_, &byte, 1, 0) == 1;)
            heard += byte;
        return heard.ends_with("$1#31");
    }

private:
    int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
};

/// Does what the window does, short of inputs, until the run is over.
void watchToTheEnd(LiveSimulation& live, const std::string& csv) {
    for (int turn = 0; !live.status().stop; ++turn) {
        live.run();
        live.setVolume(turn % 2);
        live.takeConsole();
        live.takeNotices();
        live.ask([](Simulation& run) { return Insight::of(run).causesSoFar(); });
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        if (turn % 8 != 7 || turn > 64)
            continue;
        live.step();
        live.advance(20 * kMillisecond);
        live.post([](Simulation& run) { run.rewind(run.now() - run.now() / 16); });
        const auto profile = live.ask([](Simulation& run) {
            return Insight::of(run).profile(run.now() - run.now() / 16, run.now());
        });
        live.run();
        profile(nullptr);
        live.exportCsv(csv, 0, kMillisecond);
    }
}

TEST(LivePath, WatchingDebuggingRewindingAndReloadingChangeNoResult) {
    // Three overdriven voices are too many, so losses are explained on yet other threads.
    RunOptions options;
    options.duration = 400 * kMillisecond;
    for (const char* name : {"SW0", "SW7", "SW5", "SW3"})
        options.presses.push_back({name, kMillisecond, kSecond});
    Simulation plain(bundledFor(Core::Avr32), options);
    plain.runUntil(kNever);
    ASSERT_GT(plain.status().audio.losses[Loss::Underrun], 0U);

    const ScratchFolder folder;
    debug::GdbServer server(0);
    const GdbClient gdb(server);
    for (int load = 0; load < 2; ++load) {
        LiveSimulation live(std::make_unique<Simulation>(plain.firmware(), options),
                            {.useSoundDevice = false, .device = {}, .paused = true});
        server.follow(&live);
        auto window = std::async(std::launch::async, watchToTheEnd, std::ref(live),
                                 folder.pathOf("trace.csv"));
        for (int turn = 0; turn < 20; ++turn) {
            gdb.send(turn % 4 == 0 ? "s" : "c");
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
            gdb.send("g");
            EXPECT_TRUE(gdb.answers());
        }
        window.get();
        server.follow(nullptr);
        live.ask([](Simulation& run) {
            while (!run.stopped())
                run.runUntil(kNever);
        });
        live.finish();
        EXPECT_EQ(live.status().counters, plain.status().counters);
        EXPECT_EQ(live.status().audio.losses[Loss::Underrun],
                  plain.status().audio.losses[Loss::Underrun]);
    }
}

} // namespace
} // namespace tonebench::fuzz
