#pragma once

#include "sim/runner/firmware.h"

namespace tonebench {

/// A user's peripheral once compiled. Replicas share it, whatever has become of its file.
struct CompiledModule;
using CompiledModules = std::vector<std::shared_ptr<const CompiledModule>>;

/// Those of the options, and that of a bundled firmware unless one of them has its address. Throws
/// InputError.
CompiledModules compileModules(const Firmware& firmware, const RunOptions& options);

/// Users' peripherals on a board, and the mixing of their sound with the board's own.
class AddOns {
public:
    struct Outputs {
        std::function<void(Time, StereoLevel)> jack;
        std::function<void(Time, StereoLevel)> graphs;
    };

    /// Throws InputError.
    AddOns(Board& board, const CompiledModules& modules, Outputs outputs);
    ~AddOns();

    void reset();

    /// The board's level for the jack, which it may tell ahead of time.
    void boardStepped(Time time, StereoLevel level);
    /// Its level for the graphs.
    void boardShown(Time time, StereoLevel level);
    /// Gives the jack all steps up to that time.
    void mixUntil(Time time);

private:
    struct Inside;
    void passOldestStep();

    std::unique_ptr<Inside> inside_;
    Outputs outputs_;
};

} // namespace tonebench
