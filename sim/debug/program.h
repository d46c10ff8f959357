#pragma once

#include "sim/formats/elf_details.h"
#include "sim/kernel/processor.h"

namespace tonebench::debug {

enum class Architecture : uint8_t { Avr32, CortexM, CortexA };

/// Nothing if it is not among them.
std::optional<uint32_t> findRegister(std::span<const RegisterValue> registers,
                                     std::string_view name);

/// The firmware as code: its instructions, lines and functions. Addresses may lie in a mirror.
class Program {
public:
    using InlinedCall = ElfDetails::InlinedCall;
    enum class Flow : uint8_t { Plain, Call, TailCall, Return };

    /// A place in the source.
    struct Scope {
        std::optional<SourceLine> line;
        std::vector<const InlinedCall*> inlined; ///< Outermost first.

        bool isInside(const InlinedCall* call) const;
        /// As `outer` sees it: inside a call that was inlined there, the line of that call.
        std::optional<SourceLine> lineSeenFrom(const Scope& outer) const;
    };
    struct Place {
        std::vector<uint32_t> addresses;
        std::optional<SourceLine> source;
    };

    Program(const Image& image, const Processor& processor);

    const Image& image() const { return image_; }
    Architecture architecture() const { return architecture_; }
    ByteOrder byteOrder() const;
    /// Read at the first call.
    const ElfDetails& details() const;
    /// From memory alone.
    std::optional<uint32_t> read(uint32_t address, unsigned size = 4) const;

    bool isThumb(uint32_t address) const;
    unsigned lengthAt(uint32_t address) const;
    /// The first halfword of an AVR32 or Thumb instruction is in the top half.
    uint32_t wordAt(uint32_t address) const;
    /// What the instruction at `pc` has done, if it led to `next`.
    Flow flowAt(uint32_t pc, uint32_t next) const;
    bool followsCall(uint32_t address) const;

    uint32_t linked(uint32_t pc) const;
    bool startsStatement(uint32_t pc) const;
    /// With `beforeInlined`, a call that was inlined and starts here has not yet begun.
    Scope scopeAt(uint32_t pc, bool beforeInlined = false) const;
    /// Whether there is a line here, in a file that is at hand if `known` is.
    bool hasSourceLike(uint32_t pc, const std::optional<SourceLine>& known) const;
    std::string functionAt(uint32_t pc) const;
    /// See Debugger::addBreakpoint().
    Place find(const std::string& place) const;

private:
    Flow encodedFlowAt(uint32_t pc) const;
    bool startsFunction(uint32_t pc) const;
    const ElfDetails::Statement* statementAt(uint32_t linkedPc) const;

    const Image& image_;
    const Processor& processor_;
    Architecture architecture_;
    std::vector<uint32_t> functionStarts_;
    /// ARMv6-M's helpers for `switch`, which are called but return to a case.
    std::vector<const Symbol*> switchHelpers_;
    mutable std::optional<ElfDetails> details_;
};

/// Demangled, and without the suffix of a compiler's copy.
std::string readableName(const std::string& symbol);

} // namespace tonebench::debug
