#pragma once

#include "sim/kernel/monitor.h"

namespace tonebench {

/// Something that follows a Simulation, such as a check or a file being written. It never changes
/// the machine.
class Attachment {
public:
    virtual ~Attachment() = default;

    /// One that is to hear all that the trace hears, or null. Asked once.
    virtual Monitor* monitor() { return nullptr; }
    /// Whether that monitor keeps levels, as a waveform does. It then hears the machine during a
    /// jump too. As it is attached and after each jump, it is told how the interrupts, sleep, the
    /// FIFO and the sound stand.
    virtual bool keepsLevels() const { return false; }

    /// When visit() is next due: it comes at the first instruction boundary at or after this time.
    /// Asked at least once in each millisecond of the run.
    virtual Time nextVisit() const { return kNever; }
    /// The simulation may be asked anything here, but not run, rewound or attached to.
    virtual void visit() {}

    /// Around a rewind or a restore. In between the machine may run, unheard and unvisited.
    virtual void beforeJump() {}
    virtual void afterJump() {}

    /// The run has ended, and the report is written next. Throws InputError.
    virtual void finish() {}
};

} // namespace tonebench
