#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace tonebench::arm {

/// Runs GNU's assembler and linker, and returns the bytes from `origin` on. The source may use
/// `poke ADDRESS, WORD` and `peek REG, ADDRESS`, which take R0 and R1, and `done`, which stops with
/// the registers as they are.
std::vector<uint8_t> assembleImage(std::string_view source, std::string_view options,
                                   uint32_t origin);

} // namespace tonebench::arm
