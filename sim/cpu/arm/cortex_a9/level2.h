#pragma once

#include "sim/cpu/arm/cortex_a9/cache.h"
#include "sim/kernel/peripheral.h"

namespace tonebench::cortex_a9 {

/// The L2C-310 and its cache. Maintenance ends at once, and only the enable bit affects timing.
class Level2 final : public Peripheral {
public:
    static constexpr uint32_t kBase = 0xfffef000;
    static constexpr uint32_t kSize = 0x1000;

    explicit Level2(System& system);

    void reset() override;
    /// Whether a line that the first level lacks comes from here. If not, it will the next time.
    bool supplies(uint32_t physical);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;

    std::array<uint32_t, 32> values_{}; ///< By row of the table.
    Level2Cache tags_;
};

} // namespace tonebench::cortex_a9
