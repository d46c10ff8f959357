#pragma once

#include "sim/runner/simulation.h"

#include <QPlainTextEdit>

namespace tonebench::gui {

/// Where a machine stands, taken on the simulation's thread.
struct Standstill {
    std::optional<Stop> stop;
    Time time = 0;
    Cycles cycles = 0;
    uint32_t pc = 0;
    std::string position;
    std::vector<RegisterValue> registers;
    std::string reason{}; ///< Why the debugger has paused it.
    std::optional<SourceLine> source{};

    static Standstill of(const Simulation& simulation);
    bool operator==(const Standstill& other) const {
        return time == other.time && pc == other.pc && registers == other.registers &&
               reason == other.reason && stop.has_value() == other.stop.has_value();
    }
};

/// A paused or faulted CPU: what happened, where in the source, and the registers.
class ProcessorView : public QPlainTextEdit {
public:
    explicit ProcessorView(QWidget* parent = nullptr);

    void showRunning();
    /// False if that is what it shows already.
    bool showStandstill(const Standstill& state, const Image& image);

private:
    void addLine(const QString& text, bool bold = false);
    void addSource(const SourceLine& source, const Image& image);
    void addRegisters(const std::vector<RegisterValue>& registers);

    std::optional<Standstill> shown_;
};

} // namespace tonebench::gui
