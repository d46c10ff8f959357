#pragma once

#include "sim/devices/common/register_table.h"

namespace tonebench::de1soc {

/// A block of the DE1-SoC Computer. A narrow write reaches only its own bytes of a register.
class Unit : public Block {
public:
    using Block::Block;

protected:
    /// What the rest of a register is written with. Zero suits those where a 1 does something.
    virtual uint32_t besideNarrowWrite(uint32_t /*offset*/) { return 0; }

private:
    void writeNarrow(uint32_t offset, uint32_t value, unsigned size) final;
};

} // namespace tonebench::de1soc
