#pragma once

#include "boards/registry.h"
#include "sim/debug/inspection.h"
#include "sim/formats/input_file.h"
#include "sim/formats/variable.h"

#include <gmock/gmock.h>

namespace tonebench::debug {

/// 1 + 4 + ... + 300², by n(n + 1)(2n + 1) / 6.
constexpr uint32_t kSum = 300 * 301 * 601 / 6;

/// The line of subject.c that has this comment.
inline uint32_t lineOf(const std::string& comment) {
    const std::string text = readTextFile(SUBJECT_SOURCE);
    const std::string ahead = text.substr(0, text.find("/* " + comment + " */"));
    return std::count(ahead.begin(), ahead.end(), '\n') + 1;
}

inline std::string placeOf(const std::string& comment) {
    return "subject.c:" + std::to_string(lineOf(comment));
}

/// Runs subject.c on the board that is its parameter.
class SubjectTest : public testing::TestWithParam<const char*> {
protected:
    static std::string imagePath() { return std::string(SUBJECT_FOLDER "/") + GetParam() + ".elf"; }
    static bool isOn(std::string_view board) { return GetParam() == board; }
    static bool hasTasks() { return isOn("stacksynth") || isOn("psoc4"); }

    std::unique_ptr<Simulation> start(const RunOptions& options = {}) const {
        return std::make_unique<Simulation>(catalogue.open(imagePath(), GetParam()), options);
    }
    Variable variable(std::string_view name) const {
        return findVariable(*run->firmware().image, name);
    }
    double valueOf(std::string_view name) const {
        const Variable found = variable(name);
        return found.decode(run->processor().memoryAt(found.address, found.size).data());
    }

    Catalogue catalogue{allBoards()};
    std::unique_ptr<Simulation> run = start();
    Debugger& debugger = Debugger::of(*run);
};

inline auto allBoardNames() {
    return testing::Values("stk1000", "stacksynth", "psoc4", "de1soc");
}

inline std::string boardName(const testing::TestParamInfo<const char*>& info) {
    return info.param;
}

} // namespace tonebench::debug
