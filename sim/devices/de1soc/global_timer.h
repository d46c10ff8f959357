#pragma once

#include "sim/devices/de1soc/gic.h"

namespace tonebench::de1soc {

/// The MPCore's 64-bit counter, with the first core's comparator.
class GlobalTimer final : public Unit {
public:
    GlobalTimer(System& system, Clock& clock, InterruptLine interrupt);
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint64_t count() const;
    Cycles divider() const;
    void match();
    void update();

    struct State {
        Cycles origin = 0;
        uint64_t first = 0; ///< The count at `origin`.
        uint64_t comparator = 0;
        uint64_t increment = 0;
        uint32_t control = 0;
        uint32_t matched = 0;
    } state_;
    Clock& clock_;
    InterruptLine interrupt_;
    ClockEvent match_;
};

} // namespace tonebench::de1soc
