#pragma once

#include <cstdint>

namespace tonebench::ap7000 {

/// The five registers that the ABDAC, PM, RTC and EIC all have, though at different offsets.
struct InterruptFlags {
    struct Layout {
        uint32_t ier;
        uint32_t idr;
        uint32_t imr;
        uint32_t icr;
        uint32_t implemented;
    };

    uint32_t status = 0;
    uint32_t mask = 0;

    uint32_t pending() const { return status & mask; }
    /// For IMR and ISR.
    uint32_t read(const Layout& layout, uint32_t offset) const {
        return offset == layout.imr ? mask : status;
    }
    /// For IER, IDR and ICR, in which a zero bit does nothing.
    void write(const Layout& layout, uint32_t offset, uint32_t value) {
        if (offset == layout.ier)
            mask |= value & layout.implemented;
        else if (offset == layout.idr)
            mask &= ~value;
        else if (offset == layout.icr)
            status &= ~value;
    }
};

} // namespace tonebench::ap7000
