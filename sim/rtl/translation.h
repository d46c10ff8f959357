#pragma once

#include "sim/rtl/workshop.h"

namespace tonebench::rtl {

/// `../share/tonebench/verilog` as seen from the running program.
std::filesystem::path supportFolder();

/// The two steps from a user's Verilog to a shared library. Each throws InputError.
class Translation {
public:
    /// The library's function that returns a new Design.
    static constexpr const char* kEntry = "tonebenchDesign";

    /// `text` is the decoded content of `file`.
    Translation(const Workshop& workshop, std::filesystem::path file, const std::string& text);

    /// The other files that Verilator read. Those that it found from the file's own folder are
    /// relative to it.
    std::vector<std::string> inputs() const;
    /// Returns the library, which is in the workshop.
    std::filesystem::path link() const;

private:
    [[noreturn]] void refuse(std::string_view tool, std::string messages) const;
    std::string wholeProgram() const;
    std::string runtime() const;

    const Workshop& workshop_;
    std::filesystem::path file_;
};

} // namespace tonebench::rtl
