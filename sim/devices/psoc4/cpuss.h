#pragma once

#include "sim/devices/psoc4/clocks.h"

namespace tonebench::psoc4 {

struct CpussState {
    std::array<uint8_t, kCy8c4248.rowBytes> latch{}; ///< The next row of flash.
};

/// The processor's surroundings: the place of its vectors, the pace of flash, and the calls into
/// the ROM. The ROM's code is not public, so a call is carried out here and takes no time.
class Cpuss final : public Unit<CpussState> {
public:
    Cpuss(Fabric& fabric, Clocks& clocks);

    void setModel(const Model& model) { model_ = model; }
    void reset() override;
    /// Whether a line from the digital blocks acts on edges.
    bool pulses(unsigned irq) const;

private:
    void writeRegister(uint32_t offset, uint32_t word) override;

    void applySettings();
    /// These return what the call leaves in SYSARG.
    uint32_t call(uint32_t command);
    uint32_t loadLatch(uint32_t address);
    uint32_t writeRow(uint32_t address);
    uint32_t moveClockSettings(uint32_t address, bool restore);
    /// Nothing unless the word is in SRAM.
    std::optional<uint32_t> wordAt(uint32_t address) const;
    std::span<uint8_t> sram(uint32_t address, uint32_t size) const;

    Fabric& fabric_;
    Clocks& clocks_;
    Model model_ = kCy8c4247;
};

} // namespace tonebench::psoc4
