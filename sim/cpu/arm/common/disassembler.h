#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace tonebench::arm {

enum class InstructionSet : uint8_t { Arm, Thumb, ThumbOfMProfile };

/// The first instruction in `bytes`, or an empty string if they start with none.
std::string disassemble(InstructionSet set, std::span<const uint8_t> bytes, uint32_t address);

} // namespace tonebench::arm
