#pragma once

namespace tonebench::compiler {

/// LLVM has no name for the AVR32, so the back end answers to that of its generic 32-bit machine.
/// For this one clang leaves structures and `va_arg` alone, which lets conventions.cpp apply GNU's
/// rules. The byte order comes from the data layout.
constexpr const char* kTriple = "le32-unknown-nacl";
constexpr const char* kDataLayout = "E-m:e-p:32:32-i64:32-f64:32-v64:32-v128:32-a:0:32-n32-S32";

/// What the front end writes on a function with an `interrupt` or `naked` attribute. The first is
/// followed by the registers that are shadowed: "none", "half" or "full".
constexpr const char* kInterruptMark = "avr32-interrupt";
constexpr const char* kNakedMark = "avr32-naked";

/// Makes the AVR32 code generator known to LLVM.
void registerBackEnd();

} // namespace tonebench::compiler
