#pragma once

#include "sim/formats/input_file.h"
#include "tests/support/scratch_folder.h"

#include <fmt/core.h>

#include <sys/wait.h>

namespace tonebench {

/// A folder in which to use the compiler and the simulator.
class Workbench : public ScratchFolder {
public:
    /// Returns the exit status, and keeps all that was printed in `printed`.
    int shell(std::string_view command) {
        const std::string line =
            fmt::format("cd '{}' && PATH='{}':$PATH && ({}) </dev/null >.printed 2>&1",
                        path().string(), PROGRAM_FOLDER, command);
        const int status = std::system(line.c_str());
        printed = readFile(pathOf(".printed"));
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }

    int cc(std::string_view arguments) {
        return shell(fmt::format("tonebench-avr32-cc {}", arguments));
    }

    /// Whether a.out ends by itself, with status 0.
    bool runsWell() {
        return shell("tonebench run a.out --headless --for 300s --report report.json") == 0 &&
               readFile(pathOf("report.json")).find(R"("exit")") != std::string::npos;
    }

    std::string printed;
};

} // namespace tonebench
