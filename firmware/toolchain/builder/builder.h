#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// From AVR32 assembly to a program in one call, with no files (link tonebench::avr32_builder).
// Errors are thrown as InputError, "file:line: cause".

namespace tonebench::toolchain {

struct BuildOptions {
    /// The source's name in messages and line numbers.
    std::string fileName = "program.s";
    bool lineNumbers = true;
    /// Puts code, data and bss one after another from this address. Without it the layout is the
    /// STK1000's: code in flash from 0, and data in SRAM, for start-up code to copy from flash.
    std::optional<uint32_t> flatAddress = std::nullopt;
};

/// An ELF executable.
std::vector<uint8_t> buildElf(std::string_view source, const BuildOptions& options = {});

struct FlatProgram {
    uint32_t address = 0;
    /// Code, data and zeroed bss.
    std::vector<uint8_t> bytes;
    /// Labels and constants, global or not, except those that start with ".L".
    std::map<std::string, uint32_t> symbols;
};

FlatProgram buildFlat(std::string_view source, uint32_t address = 0);

} // namespace tonebench::toolchain
