#pragma once

#include "sim/formats/input_file.h"
#include "tests/support/scratch_folder.h"

#include <fmt/core.h>

namespace tonebench {

/// A folder in which to use the compiler and the simulator.
class Workbench : public ScratchFolder {
public:
    /// Returns the exit status, and keeps all that was printed in `printed`.
    int shell(std::string_view command) {
        const int status = run(fmt::format("PATH='{}':$PATH && ({}) </dev/null >.printed 2>&1",
                                           PROGRAM_FOLDER, command));
        printed = read(".printed");
        return status;
    }

    int cc(std::string_view arguments) {
        return shell(fmt::format("tonebench-avr32-cc {}", arguments));
    }

    /// Whether a.out ends by itself, with status 0.
    bool runsWell() {
        return shell("tonebench run a.out --headless --for 300s --report report.json") == 0 &&
               read("report.json").find(R"("exit")") != std::string::npos;
    }

    std::string printed;
};

} // namespace tonebench
