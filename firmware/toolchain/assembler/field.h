#pragma once

#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// Where an instruction or a datum lies.
struct Site {
    const Section* section = nullptr;
    uint32_t offset = 0;
};

/// A value that the linker must supply.
struct Reference {
    const RelocationKind* kind = nullptr;
    /// Null for an absolute address.
    const Symbol* symbol = nullptr;
    int64_t addend = 0;
};

struct Encoded {
    /// The first halfword is the top 16 bits.
    uint32_t word = 0;
    unsigned length = 0;
    std::vector<Reference> references;
    /// Why the form cannot be used, if it cannot.
    std::string problem;

    bool complete() const { return problem.empty() && references.empty(); }
    void appendTo(Bytes& bytes) const { appendValue(bytes, length, word >> (32 - 8 * length)); }
};

/// Encodes a form with the sections as they are now laid out.
Encoded encodeForm(const Form& form, Site site);

/// The relocation for a datum that is not constant. Throws InputError if there is none.
Reference dataReference(const Value& value, unsigned size, Site site);

} // namespace tonebench::toolchain::assembly
