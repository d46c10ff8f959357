#pragma once

#include "sim/kernel/scheduler.h"

#include <set>

namespace tonebench {

enum class Blame : uint8_t {
    NotModelled, ///< The firmware may be right, but the simulator lacks something.
    Firmware,    ///< The real board would misbehave too.
};

struct Warning {
    Blame blame = Blame::Firmware;
    std::string message;
    uint32_t pc = 0;
    Time time = 0;
};

/// Collects warnings, each once.
class Diagnostics {
public:
    /// Later ones are dropped, so that runaway firmware cannot fill the memory.
    static constexpr size_t kMostWarnings = 200;

    void attach(const Processor& processor) { processor_ = &processor; }
    /// The message is a clause in lower case that names the register or address.
    void warn(Blame blame, std::string message);
    /// Takes over a warning of another machine.
    void adopt(const Warning& warning);
    /// Goes ahead of each warning and fault, to tell several machines apart.
    void setPrefix(std::string prefix) { prefix_ = std::move(prefix); }
    const std::string& prefix() const { return prefix_; }
    const std::vector<Warning>& warnings() const { return warnings_; }

private:
    const Processor* processor_ = nullptr;
    std::string prefix_;
    std::set<std::string> seen_;
    std::vector<Warning> warnings_;
};

} // namespace tonebench
