#pragma once

#include "sim/runner/simulation.h"

namespace tonebench {

/// Each input as the board got it, from which a script for the same run can be written.
class InputLog {
public:
    struct Entry {
        enum class Kind : uint8_t { Control, KnobStep, Serial, Reset };
        Time time = 0;
        Kind kind = Kind::Control;
        size_t control = 0;
        double value = 0; ///< For a step, positive if clockwise.
        std::string text{};
    };

    void add(Entry entry);
    size_t size() const { return entries_.size(); }
    void cutTo(size_t size) { entries_.resize(std::min(size, entries_.size())); }
    HandInputs script(const Panel& panel, Time now) const;

private:
    std::vector<Entry> entries_;
};

} // namespace tonebench
