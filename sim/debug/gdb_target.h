#pragma once

#include "sim/debug/debugger.h"

namespace tonebench::debug::gdb {

struct Thread {
    /// All that runs while there is no RTOS, or before it has started.
    static constexpr uint32_t kMain = 1;

    uint32_t id = kMain;
    std::string name = "main";
    std::string state{};
    /// Empty for the one that has the processor.
    std::optional<uint32_t> savedStack{};
};

/// The machine in GDB's terms: numbered registers, and tasks as threads.
class Target {
public:
    explicit Target(Debugger& debugger);

    /// As XML.
    std::string description() const;
    size_t registerCount() const { return registers_.size(); }
    size_t sizeOf(size_t number) const { return 4 * registers_.at(number).words.size(); }

    /// The one that has the processor is first.
    std::vector<Thread> threads() const;
    static std::string describe(std::span<const Thread> threads);

    /// `count` of them from `first`, in the machine's byte order.
    std::vector<uint8_t> read(const Thread& thread, size_t first, size_t count) const;
    bool write(size_t number, std::span<const uint8_t> bytes);
    /// Where a task that waits will go on.
    Position positionOf(const Thread& thread) const;

private:
    struct Register {
        std::string_view feature;
        std::string name;
        std::string_view type;
        std::vector<std::string> words; ///< The processor's names for its parts, lowest first.
    };

    std::vector<RegisterValue> valuesOf(const Thread& thread) const;

    Debugger& debugger_;
    std::vector<Register> registers_;
};

} // namespace tonebench::debug::gdb
