#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tonebench::compiler {

constexpr const char* kProgramName = "tonebench-avr32-cc";

bool clangKnows(const std::string& option);

/// Runs clang, in this process, for the AVR32. The arguments are those of the `clang` command and
/// name one input. If `divertTo` is given the output goes there, while dependency files still
/// follow `-o`. Returns false if it has printed an error.
bool runClang(const std::vector<std::string>& arguments, const std::string& divertTo = "");

} // namespace tonebench::compiler
