#pragma once

#include "sim/analysis/scope.h"
#include "sim/runner/simulation.h"

namespace tonebench {

/// The pins that a run was asked to measure, for its summary and its report.
class ScopeProbes final : public Attachment {
public:
    explicit ScopeProbes(Simulation& simulation) {
        for (const std::string& name : simulation.options().scope) {
            const PinTrace* trace = &simulation.watchPin(name);
            if (std::find(traces_.begin(), traces_.end(), trace) == traces_.end())
                traces_.push_back(trace);
        }
    }

    /// Of each, its name and all that is known up to now.
    static std::vector<std::pair<std::string, PinMeasurement>> read(const Simulation& simulation) {
        std::vector<std::pair<std::string, PinMeasurement>> readings;
        if (const auto* probes = simulation.attached<ScopeProbes>())
            for (const PinTrace* trace : probes->traces_)
                readings.emplace_back(trace->name(), trace->measure(0, simulation.now()));
        return readings;
    }

private:
    std::vector<const PinTrace*> traces_;
};

} // namespace tonebench
