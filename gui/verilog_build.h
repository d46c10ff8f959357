#pragma once

#include "sim/runner/firmware.h"

#include <QElapsedTimer>
#include <QString>

#include <future>
#include <list>

namespace tonebench::gui {

/// Whether a run has a user's peripheral.
bool usesVerilog(const Firmware& firmware, const RunOptions& options);

/// Compiles a run's Verilog into the cache on another thread, after which the run starts at once.
class VerilogBuild {
public:
    /// Takes the place of one that is under way.
    void start(const Firmware& firmware, const RunOptions& options, std::function<void()> then);
    /// The compiler cannot be interrupted, so it runs on unheeded.
    void abandon();
    bool busy() const { return work_.valid(); }
    bool ready() const;
    /// Once ready(): calls `then`, or throws what the compiler threw.
    void conclude();
    /// What it is doing. Empty at first, because what is in the cache takes no time.
    QString progress() const;

private:
    std::future<void> work_;
    std::list<std::future<void>> abandoned_;
    std::function<void()> then_;
    QString files_;
    QElapsedTimer clock_;
};

} // namespace tonebench::gui
