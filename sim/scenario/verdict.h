#pragma once

#include "sim/kernel/time.h"

#include <string>
#include <vector>

namespace tonebench {

/// What came of one expectation.
struct Verdict {
    std::string place;   ///< "file:line".
    std::string when;    ///< Such as "at 1 s".
    std::string subject; ///< Such as "LED7".
    std::string expected;
    std::string measured; ///< Or why it was not.
    bool checked = true;
    bool holds = false;

    /// One line with all of it.
    std::string text() const {
        return place + ": " + when + ", " + subject + ": expected " + expected +
               (checked ? ", measured " : ", but it was never checked: ") + measured;
    }
};

/// What came of one run of a scenario.
struct Outcome {
    enum class Result : uint8_t { Passed, Failed, Error, Skipped };

    Result result = Result::Error;
    std::string reason; ///< For an error or a skip.
    size_t held = 0;    ///< Expectations.
    size_t failed = 0;
    std::vector<std::string> failures; ///< The first of them.
    std::vector<std::string> notes;    ///< The run's warnings, and remarks on its checks.
    std::string console;               ///< The end of the firmware's output.
    double hostSeconds = 0;
};

} // namespace tonebench
