#include "sim/kernel/clock.h"
#include "sim/kernel/error.h"
#include "sim/kernel/system.h"

#include <gtest/gtest.h>

#include <map>

namespace tonebench {
namespace {

/// Every instruction takes 100 ps and 4 bytes, and does what the test has put at its number.
class ScriptedProcessor final : public Processor {
public:
    explicit ScriptedProcessor(System& system) {
        system.attach(*this);
        system.savedState().add("processor", bytesOf(done_));
    }
    void run(Time limit) override {
        for (yielded_ = false; !yielded_ && time() < limit;)
            step(limit);
    }
    void step(Time /*limit*/) override {
        if (program.contains(done_))
            program[done_]();
        ++done_;
    }
    void yield() override { yielded_ = true; }
    Time time() const override { return 100 * done_; }
    Frequency frequency() const override { return {10'000'000'000}; }
    CpuCounters counters() const override { return {done_, done_}; }
    uint32_t pc() const override { return 4 * done_; }
    std::vector<RegisterValue> registers() const override { return {{"PC", pc()}}; }
    std::string disassemble(uint32_t /*address*/) const override { return {}; }
    std::span<const uint8_t> memoryAt(uint32_t /*address*/, uint32_t /*size*/) const override {
        return {};
    }

    std::map<uint64_t, std::function<void()>> program;

private:
    uint64_t done_ = 0;
    bool yielded_ = false;
};

/// The time that an event saw, and how far the processor had come.
using Firings = std::vector<std::pair<Time, Time>>;

struct Rig {
    System system{ByteOrder::Big};
    ScriptedProcessor cpu{system};
    Firings firings;
    Event alarm{system.scheduler(), "alarm", [this] { note(); }};
    Clock clock{system.scheduler(), "timer", {3'000'000'000}};
    ClockEvent tick{clock, "tick", [this] {
                        note();
                        tick.scheduleIn(1);
                    }};

    void note() { firings.emplace_back(system.now(), cpu.time()); }
};

class Systems : public testing::Test, protected Rig {};
using Snapshots = Systems;

TEST_F(Systems, FireAnEventAtTheNextInstructionBoundaryWithItsOwnTime) {
    alarm.scheduleAt(250);
    system.runUntil(950);
    EXPECT_EQ(firings, (Firings{{250, 300}}));
    EXPECT_EQ(system.now(), 1000U);
}

TEST_F(Systems, CutARunShortForAnEventThatAnInstructionSchedules) {
    cpu.program[3] = [this] { alarm.scheduleIn(150); };
    system.runUntil(10'000);
    EXPECT_EQ(firings, (Firings{{450, 500}}));
}

TEST_F(Systems, RunAlikeHoweverTheRunIsCut) {
    const Firings expected{{334, 400}, {667, 700}, {1000, 1000}, {1334, 1400}};
    for (const Time slice : {1, 30, 100, 750, 1500}) {
        Rig sliced;
        sliced.tick.scheduleIn(1);
        for (Time limit = slice; limit <= 1500; limit += slice)
            sliced.system.runUntil(limit);
        EXPECT_EQ(sliced.firings, expected) << slice;
    }
    tick.scheduleIn(1);
    for (int i = 0; i < 15; ++i)
        system.step(kNever);
    EXPECT_EQ(firings, expected);
}

TEST_F(Systems, StayHaltedForTheFirstCause) {
    cpu.program[5] = [this] {
        system.fault(Blame::NotModelled, "paging");
        system.exit(0);
    };
    alarm.scheduleAt(2000);
    system.runUntil(5000);
    system.runUntil(6000);
    system.step(kNever);
    const Halt halt = system.halted().value_or(Halt{});
    EXPECT_EQ(halt.reason, Halt::Reason::Fault);
    EXPECT_EQ(halt.blame, Blame::NotModelled);
    EXPECT_EQ(halt.message, "paging");
    EXPECT_EQ(halt.registers, (std::vector<RegisterValue>{{"PC", 20}}));
    EXPECT_EQ(cpu.time(), 600U);
    EXPECT_TRUE(firings.empty());
}

TEST_F(Systems, StampAWarningWithItsFirstOccurrence) {
    cpu.program[2] = cpu.program[4] = [this] { system.diagnostics().warn(Blame::Firmware, "odd"); };
    system.runUntil(1000);
    const auto& warnings = system.diagnostics().warnings();
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_EQ(warnings[0].pc, 8U);
    EXPECT_EQ(warnings[0].time, 200U);
}

TEST_F(Systems, BoundTheirWarningsAndSaySo) {
    for (size_t i = 0; i < 2 * Diagnostics::kMostWarnings; ++i)
        system.diagnostics().warn(Blame::Firmware, std::to_string(i));
    const auto& warnings = system.diagnostics().warnings();
    ASSERT_EQ(warnings.size(), Diagnostics::kMostWarnings);
    EXPECT_TRUE(warnings.back().message.ends_with("(further warnings are not shown)"));
}

TEST_F(Snapshots, CarryClocksAndPendingEventsToAnotherMachine) {
    tick.scheduleAt(5);
    alarm.scheduleAt(2450);
    system.runUntil(1000);
    clock.setFrequency({1'000'000'000}); // From cycle 3, so cycle 5 comes at 3000 ps.

    Rig other;
    other.tick.scheduleAt(1);
    other.system.savedState().restore(system.savedState().save());
    other.system.runUntil(4000);
    system.runUntil(4000);
    EXPECT_EQ(other.firings, (Firings{{2450, 2500}, {3000, 3000}, {4000, 4000}}));
    EXPECT_EQ(other.system.savedState().save(), system.savedState().save());
}

TEST_F(Snapshots, GoBackPastAHaltAndDropLaterEvents) {
    system.runUntil(200);
    const Snapshot snapshot = system.savedState().save();
    cpu.program[5] = [this] { system.exit(7); };
    alarm.scheduleAt(900);
    system.runUntil(1000);
    ASSERT_EQ(system.halted().value_or(Halt{}).exitCode, 7);

    system.savedState().restore(snapshot);
    EXPECT_EQ(system.now(), 200U);
    cpu.program.clear();
    system.runUntil(1000);
    EXPECT_EQ(cpu.time(), 1000U);
    EXPECT_TRUE(firings.empty());
}

TEST(LargeMemory, IsSavedOnlyWhereItIsUsedAndHasChanged) {
    constexpr uint32_t kGigabyte = 1 << 30;
    constexpr size_t kPage = PageBlock::kPageBytes;
    SavedState state;
    const Memory memory(state, "DDR", kGigabyte, Memory::Kind::Ram);
    const std::span<uint8_t> bytes = memory.bytes();
    for (size_t page = 0; page < 100; ++page)
        bytes[page * kPage] = static_cast<uint8_t>(page + 1);
    const Snapshot first = state.save();
    EXPECT_LT(first.ownBytes(), 102 * kPage);

    bytes[0] = 77;
    bytes.back() = 9;
    const Snapshot second = state.saveAfter(first);
    EXPECT_LT(second.ownBytes(), 4 * kPage);
    EXPECT_FALSE(second == first);

    state.restore(first);
    EXPECT_EQ(bytes[0], 1);
    EXPECT_EQ(bytes.back(), 0);
    EXPECT_TRUE(state.save() == first);
    state.restore(second);
    EXPECT_EQ(bytes.back(), 9);
    EXPECT_EQ(bytes[99 * kPage], 100);
}

TEST_F(Snapshots, OfAnotherMachineAreRefusedWithNothingChanged) {
    std::vector<Snapshot> misfits(3, system.savedState().save());
    misfits[0].parts.pop_back();
    misfits[1].parts.back().name = "another";
    misfits[2].parts.back().bytes.push_back(0);
    system.runUntil(500);
    const Snapshot before = system.savedState().save();
    for (const Snapshot& misfit : misfits) {
        EXPECT_THROW(system.savedState().restore(misfit), InputError);
        EXPECT_EQ(system.savedState().save(), before);
    }
}

} // namespace
} // namespace tonebench
