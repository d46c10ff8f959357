#pragma once

#include "sim/kernel/system.h"

namespace tonebench::arm {

/// What the test machines of the ARM cores share: a system, and a record of what it tells.
class Rig : public Monitor {
public:
    struct Handling {
        std::string name; ///< Empty for a return.
        CpuCounters counters;
        bool operator==(const Handling&) const = default;
    };

    Rig() { system.setMonitor(*this); }

    /// Any that a debugger sees.
    uint32_t reg(std::string_view name) const;
    CpuCounters counters() const { return system.processor().counters(); }
    /// "done" if it came to that macro.
    std::string outcome() const;
    /// Such as "SVC(tick())", for a handler with another inside.
    std::string nesting() const;

    System system{ByteOrder::Little};
    std::vector<Handling> handlings;
    std::string console;

private:
    void handlerEntered(Time /*time*/, InterruptSource source, const CpuCounters& totals) override {
        handlings.push_back({system.interruptSources().at(source), totals});
    }
    void handlerLeft(Time /*time*/, const CpuCounters& totals) override {
        handlings.push_back({"", totals});
    }
    void consoleWritten(std::string_view text) override { console += text; }
};

} // namespace tonebench::arm
