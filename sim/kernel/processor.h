#pragma once

#include "sim/kernel/time.h"

#include <span>
#include <string>
#include <vector>

namespace tonebench {

class DebugPort;
class ProfilePort;

enum class EngineKind : uint8_t { Interpreter, Translator };

#if defined(__x86_64__)
constexpr EngineKind kFastestEngine = EngineKind::Translator;
#else
constexpr EngineKind kFastestEngine = EngineKind::Interpreter;
#endif

/// Choices of speed alone: none of them changes a result.
struct EngineOptions {
    EngineKind kind = kFastestEngine;
    bool skipIdle = true;
};

/// Totals since power-on.
struct CpuCounters {
    Cycles cycles = 0; ///< Of the CPU's clock, asleep or not.
    uint64_t instructions = 0;
    Cycles sleepCycles = 0;
    /// Spent outside handlers in loop turns that changed nothing. A turn counts once it has ended.
    Cycles idleCycles = 0;
    bool operator==(const CpuCounters&) const = default;
};

struct RegisterValue {
    std::string name;
    uint32_t value = 0;
    bool operator==(const RegisterValue&) const = default;
};

/// A CPU as the rest of the simulator sees it. Time passes by running it.
class Processor {
public:
    virtual ~Processor() = default;

    /// Runs to the first instruction boundary at or after `limit`, or until told to yield.
    virtual void run(Time limit) = 0;
    /// Runs one instruction or takes one interrupt. Asleep, it waits for `limit` instead.
    virtual void step(Time limit) = 0;
    /// Makes run() return after the current instruction.
    virtual void yield() = 0;

    virtual Time time() const = 0;
    virtual Frequency frequency() const = 0;
    virtual CpuCounters counters() const = 0;
    /// The instruction under way, or else the next one.
    virtual uint32_t pc() const = 0;
    virtual std::vector<RegisterValue> registers() const = 0;
    virtual std::string disassemble(uint32_t address) const = 0;
    /// The memory behind an address as firmware sees it, or an empty span if there is none.
    /// It stays valid and current for the life of the board, and reading it costs no cycle.
    virtual std::span<const uint8_t> memoryAt(uint32_t address, uint32_t size) const = 0;

    /// Null for a processor that has none.
    virtual DebugPort* debugPort() { return nullptr; }
    virtual ProfilePort* profilePort() { return nullptr; }
};

} // namespace tonebench
