#pragma once

#include "sim/devices/common/register_table.h"

namespace tonebench::ap7000 {

/// The static memory controller. It sets how long a transfer takes, and nothing else.
class Smc final : public RegisterFile {
public:
    Smc(System& system, const Clock& busClock);

    /// In HSB cycles.
    WaitStates waitStates(unsigned chipSelect) const;

private:
    void writeRegister(uint32_t offset, uint32_t newValue) override;
};

/// The SDRAM controller, likewise. The memory answers even before it has been set up.
class Sdramc final : public RegisterFile {
public:
    Sdramc(System& system, const Clock& busClock);

    /// In HSB cycles.
    WaitStates waitStates() const;
};

/// The bus matrix's settings. With the CPU as the only master, they change nothing.
class Hmatrix final : public RegisterFile {
public:
    Hmatrix(System& system, const Clock& busClock);
};

} // namespace tonebench::ap7000
