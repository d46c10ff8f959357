#pragma once

#include "sim/kernel/peripheral.h"

namespace tonebench {

/// A peripheral whose table lists every register, so that any other offset is a mistake.
class Block : public Peripheral {
public:
    using Peripheral::Peripheral;

private:
    void warnNotModelled(uint32_t offset) final;

    bool warnedOfReserved_ = false; ///< A stray pointer would otherwise warn at every step.
};

} // namespace tonebench
