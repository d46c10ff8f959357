#pragma once

#include "firmware/toolchain/builder/builder.h"
#include "sim/cpu/avr32/core/cpu.h"
#include "sim/kernel/peripheral.h"

namespace tonebench::avr32 {

constexpr EngineOptions kInterpreter{EngineKind::Interpreter, false};
constexpr std::array<EngineOptions, 4> kEveryEngine = {
    kInterpreter, EngineOptions{EngineKind::Interpreter, true},
    EngineOptions{kFastestEngine, false}, EngineOptions{kFastestEngine, true}};

/// Four timers, one for each interrupt level, and a port that records what is written to it.
class TestDevice : public Peripheral {
public:
    struct Written {
        Time time;
        uint32_t value;
        bool operator==(const Written&) const = default;
    };

    TestDevice(System& system, Clock& clock, Cpu& cpu);
    void reset() override {}

    std::vector<Written> written;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void request();

    struct State {
        std::array<uint32_t, 4> period{};
        uint32_t pending = 0;
        uint32_t latch = 0;
    } state_;
    Cpu& cpu_;
    std::vector<std::unique_ptr<ClockEvent>> timers_;
    std::vector<InterruptSource> sources_;
};

/// A core with a program in memory that has no wait states, at 0x80000000.
///
/// The program may use these names: SLOW, a memory with wait states; DEVICE and its registers
/// PERIOD0 to PERIOD3, PENDING (write to clear), OUT, LATCH and NOW; and the macro `set REG, WORD`.
/// Level n's autovector is 0x200 + 0x40 n.
class Machine : public Monitor {
public:
    static constexpr uint32_t kCode = 0x80000000;
    static constexpr Time kCycle = 50 * kNanosecond;
    static constexpr WaitStates kSlow{3, 2, 4, 2};
    static constexpr WaitStates kDevice{5, 0, 0, 4};

    struct Handling {
        Time time;
        int source; ///< -1 for a return.
        CpuCounters counters;
        bool operator==(const Handling&) const = default;
    };

    explicit Machine(std::string_view source, EngineOptions options = {});
    Machine(toolchain::FlatProgram program, EngineOptions options);
    static toolchain::FlatProgram assemble(std::string_view source);

    /// To that cycle since power-on, or to a halt.
    Machine& runTo(Cycles cycle = 100'000);
    uint32_t reg(std::string_view name) const;
    uint32_t symbol(const std::string& name) const { return program_.symbols.at(name); }
    CpuCounters counters() const { return system.processor().counters(); }
    std::vector<uint32_t> output() const;
    std::string haltMessage() const { return system.halted() ? system.halted()->message : ""; }

    System system{ByteOrder::Big};
    Clock clock{system.scheduler(), "CPU", {20'000'000}};
    Memory fast{system.savedState(), "fast", 0x20000, Memory::Kind::Ram};
    Memory slow{system.savedState(), "slow", 0x20000, Memory::Kind::Ram};
    Cpu cpu;
    TestDevice device;
    std::vector<Handling> handlings;
    std::vector<Time> compareRises;
    std::string console;

private:
    void handlerEntered(Time time, InterruptSource source, const CpuCounters& totals) override {
        handlings.push_back({time, source, totals});
    }
    void handlerLeft(Time time, const CpuCounters& totals) override {
        handlings.push_back({time, -1, totals});
    }
    void consoleWritten(std::string_view text) override { console += text; }

    toolchain::FlatProgram program_;
};

} // namespace tonebench::avr32
