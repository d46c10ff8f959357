#pragma once

#include <cstdint>

namespace tonebench::avr32 {

/// Each by its handler's offset from EVBA.
enum class Exception : uint8_t {
    Unrecoverable = 0x00,
    DataBusError = 0x08,
    InstructionBusError = 0x0c,
    InstructionAddress = 0x14,
    InstructionProtection = 0x18,
    IllegalOpcode = 0x20,
    Unimplemented = 0x24,
    PrivilegeViolation = 0x28,
    CoprocessorAbsent = 0x30,
    ReadAddress = 0x34,
    WriteAddress = 0x38,
    ReadProtection = 0x3c,
    WriteProtection = 0x40,
    PageModified = 0x44,
    InstructionMiss = 0x50,
    ReadMiss = 0x60,
    WriteMiss = 0x70,
};

constexpr bool isTlbMiss(Exception exception) {
    return exception >= Exception::InstructionMiss;
}

/// Whether the MMU raises it, and so records the address.
constexpr bool isFromMmu(Exception exception) {
    return exception == Exception::InstructionAddress ||
           exception == Exception::InstructionProtection || exception >= Exception::ReadAddress;
}

} // namespace tonebench::avr32
