#pragma once

#include "sim/devices/common/register_table.h"
#include "sim/devices/psoc4/clocks.h"
#include "sim/devices/psoc4/udb_pwm.h"

namespace tonebench::psoc4 {

/// The working registers of the universal digital blocks, and the components that a design puts
/// behind them. A control register has the wires NAME.0 to NAME.7, and a status register or a PWM
/// that has one NAME.interrupt.
class Udbs final : public Peripheral {
public:
    Udbs(Fabric& fabric, Clocks& clocks);

    /// Once, before the run: first all components and their wires, then the wires into them.
    void place(const Design& design, const PwmMaker& makePwm);
    void connect(const Design& design);
    void reset() override;

private:
    enum Row : uint8_t { A0, A1, D0, D1, F0, F1, kStatus, kControl, kMask, kAuxiliary, kRows };

    /// What stands behind a byte.
    struct Use {
        bool claimed = false;
        UdbPwm* pwm = nullptr;
        PwmCircuit::Counter counter{};
        std::optional<PwmCircuit::Field> field{};
        uint8_t lowest = 0; ///< The block of the field's low byte.
        uint8_t bytes = 1;
    };
    struct Block {
        std::array<Use, kRows> uses{};
        std::vector<Wire*> controlBits;
        std::array<Tap, 8> inputs{};
        uint32_t sticky = 0;
        Wire* request = nullptr;
    };
    struct Place {
        Row row;
        unsigned udb;
    };

    uint32_t readRegister(uint32_t offset) override { return readNarrow(offset, 4); }
    void writeRegister(uint32_t offset, uint32_t word) override { writeNarrow(offset, word, 4); }
    uint32_t readNarrow(uint32_t offset, unsigned size) override;
    void writeNarrow(uint32_t offset, uint32_t part, unsigned size) override;

    std::optional<Place> find(uint32_t offset) const;
    uint8_t readByte(Place place);
    void writeByte(uint32_t offset, uint8_t byte);
    /// For a byte that is no field of a PWM.
    void passOn(Place place, uint32_t offset);
    void warnOfVacancy(uint32_t offset);
    uint8_t takeStatus(unsigned udb);
    uint32_t inputsOf(unsigned udb) const;
    void updateStatus(unsigned udb);

    void placeCounter(const Design::Placement& placement, unsigned bytes, UdbPwm& pwm,
                      PwmCircuit::Counter counter);
    void placeStatus(unsigned udb, const std::string& component, UdbPwm* pwm);

    std::array<std::array<uint8_t, kUdbs>, kRows> bytes_{};
    Fabric& fabric_;
    Clocks& clocks_;
    std::array<Block, kUdbs> blocks_;
    std::deque<UdbPwm> pwms_;
    bool warnedOfVacancy_ = false;
};

} // namespace tonebench::psoc4
