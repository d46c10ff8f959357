#pragma once

#include "firmware/toolchain/linker/program.h"

#include <tuple>

namespace tonebench::toolchain::linking {

/// Fills the output sections.
class Relocator {
public:
    /// Before layout: adds a global offset table if any kept code uses one.
    explicit Relocator(Program& program);

    /// After layout. Throws InputError for undefined symbols and values that do not fit.
    void fillOutputs();

private:
    using Slot = std::tuple<const Object*, uint32_t, int32_t>;

    void apply(const Piece& piece, const ElfRelocation& relocation, Bytes& bytes);
    std::optional<uint32_t> targetOf(const Piece& piece, const ElfRelocation& relocation);

    Program& program_;
    std::map<Slot, uint32_t> slots_;
    const Piece* table_ = nullptr;
    Bytes tableBytes_;
    std::map<const Object*, std::vector<std::string>> undefined_;
    Problems problems_;
};

} // namespace tonebench::toolchain::linking
