// What a guest cannot do to the host on purpose.

#include "firmware/toolchain/builder/builder.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/debug_port.h"
#include "sim/runner/live_simulation.h"
#include "tests/fuzz/machines.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <thread>

namespace tonebench::fuzz {
namespace {

/// A call to the debugger, and a loop to wait in.
std::string debuggerCallOf(Core core) {
    if (core == Core::CortexA9)
        return "\x56\x34\x12\xef\xfe\xff\xff\xea"; // svc 0x123456; b .
    if (core != Core::Avr32)
        return "\xab\xbe\xfe\xe7"; // bkpt 0xab; b .
    const auto bytes = toolchain::buildFlat("breakpoint; mov r12, -1; mov r11, 88; rjmp .").bytes;
    return {bytes.begin(), bytes.end()};
}

/// Returns its result, which is 0 where it ends the run.
uint32_t callDebugger(Simulation& run, Core core, uint32_t number,
                      const std::array<uint32_t, 4>& arguments) {
    const bool isAvr32 = core == Core::Avr32;
    run.reset();
    run.alter([=](System& system) {
        DebugPort& port = *system.processor().debugPort();
        port.takeRequests();
        std::array<uint8_t, sizeof arguments> block{};
        for (size_t index = 0; index < arguments.size(); ++index) {
            storeValue(&block[4 * index], 4, ByteOrder::Little, arguments[index]);
            port.writeRegister(fmt::format("r{}", 12 - index), arguments[index]);
        }
        port.writeMemory(ramAddress(core), block);
        port.writeRegister("r1", ramAddress(core));
        port.writeRegister(isAvr32 ? "r8" : "r0", number);
        port.writeRegister("pc", guestCodeAddress(core));
    });
    run.step();
    return run.stopped() ? 0
                         : run.system().processor().debugPort()->generalRegister(isAvr32 ? 12 : 0);
}

TEST(Guest, NoCallToTheDebuggerTouchesAFileOfTheHost) {
    constexpr uint32_t kOpen = 1;
    constexpr uint32_t kBeyondAllCalls = 0x40;
    const ScratchFolder folder;
    const std::string kept = folder.write("kept", "contents");
    const std::string fresh = folder.pathOf("fresh");
    const std::string names = kept + '\0' + fresh + '\0';
    for (const Core core : kCores) {
        SCOPED_TRACE(static_cast<int>(core));
        const std::string call = debuggerCallOf(core);
        Simulation run(guestOf(core, call + names), {});
        const uint32_t name = guestCodeAddress(core) + call.size();
        const uint32_t size = kept.size();
        const uint32_t other = name + size + 1;
        // To read and to write, in ARM's modes and in newlib's flags.
        for (const uint32_t mode : {0, 4, 0x601}) {
            EXPECT_EQ(callDebugger(run, core, kOpen, {name, mode, size}), ~0U);
            EXPECT_EQ(callDebugger(run, core, kOpen, {other, mode, size + 1}), ~0U);
        }
        // Among them are those that remove and rename files.
        for (uint32_t number = 0; number < kBeyondAllCalls; ++number) {
            callDebugger(run, core, number, {name, size, other, size + 1});
            callDebugger(run, core, number, {name, other, size});
        }
    }
    EXPECT_EQ(readFile(kept), "contents");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

/// Makes the run 200 times slower than real time, or more, and posts a command early in a slice.
class Drag final : public Attachment {
public:
    static constexpr Time kPeriod = 10 * kMicrosecond;

    Time nextVisit() const override { return (visits_ + 1) * kPeriod; }
    void visit() override {
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
        if (++visits_ == 1)
            live->post([this](Simulation& run) { heardAt.set_value(run.now()); });
    }

    LiveSimulation* live = nullptr;
    std::promise<Time> heardAt;

private:
    Time visits_ = 0;
};

TEST(Guest, ASlowOneDoesNotKeepCommandsWaitingForAWholeSlice) {
    auto run = std::make_unique<Simulation>(bundledFor(Core::Avr32), RunOptions{});
    Drag& drag = run->attach(std::make_unique<Drag>());
    std::future<Time> heardAt = drag.heardAt.get_future();
    LiveSimulation live(std::move(run), {.useSoundDevice = false, .device = {}, .paused = true});
    drag.live = &live;
    live.run();
    // The clock asks for 4 ms at a time, or more.
    EXPECT_LT(heardAt.get(), kMillisecond);
}

} // namespace
} // namespace tonebench::fuzz
