#pragma once

#include "sim/scenario/suite.h"

namespace tonebench {

/// Of trials that are all settled.
struct Tally {
    explicit Tally(std::span<const Trial> trials);

    size_t passed = 0;
    size_t failed = 0;
    size_t errors = 0;
    size_t skipped = 0;
    double hostSeconds = 0;
};

std::string_view nameOf(Outcome::Result result);

/// JUnit's XML, with a suite for each scenario file.
std::string junitOf(std::span<const Trial> trials);
/// A table with a row for each trial, as for marking a class.
std::string csvOf(std::span<const Trial> trials);

} // namespace tonebench
