#pragma once

#include "sim/devices/common/register_table.h"
#include "sim/devices/stm32/clock_tree.h"
#include "sim/devices/stm32/requests.h"

namespace tonebench::stm32 {

/// What every block of the chip is wired to.
struct Fabric {
    explicit Fabric(System& itsSystem)
        : system(itsSystem), clocks(system.scheduler()), interrupts(system.savedState()),
          dmaRequests(system.savedState()) {}

    System& system;
    ClockTree clocks;
    Interrupts interrupts;
    DmaRequests dmaRequests;
};

constexpr uint32_t bit(unsigned position) {
    return 1U << position;
}

/// A block of the chip, with a word of storage for each register of its table.
class Unit : public Block {
public:
    Gate gate() const { return gate_; }
    /// An APB bridge copies a narrow write to every lane, where AHB changes only its own bytes.
    void placeBehindBridge() { behindBridge_ = true; }
    /// Clears the state and loads the table's reset values.
    void reset() override;

protected:
    /// A unit's state derives from this, has no other start than zero, and goes to keepState().
    template <uint32_t LastOffset>
    struct Registers {
        std::array<uint32_t, LastOffset / 4 + 1> words;
    };

    Unit(Fabric& fabric, const std::string& name, std::span<const Register> registers, Gate gate);

    template <typename State>
    void keepState(State& state) {
        keep(state);
        bytes_ = bytesOf(state);
        words_ = state.words.data();
        Unit::reset();
    }

    uint32_t readRegister(uint32_t offset) override { return reg(offset); }
    void writeRegister(uint32_t offset, uint32_t value) override { reg(offset) = value; }
    /// Flags that a one clears must not be kept in reg(), or this would clear those beside it.
    void writeNarrow(uint32_t offset, uint32_t value, unsigned size) override;

    uint32_t& reg(uint32_t offset) const { return words_[offset / 4]; }
    bool has(uint32_t offset, uint32_t bits) const { return (reg(offset) & bits) != 0; }
    uint32_t field(uint32_t offset, unsigned position, unsigned width) const {
        return bitField(reg(offset), position, width);
    }
    /// Only for a unit with a gate.
    Clock& clock() const { return *clock_; }

private:
    Unit(System& system, const std::string& name, std::span<const Register> registers, Gate gate,
         Clock* clock);

    Gate gate_;
    Clock* clock_;
    bool behindBridge_ = false;
    std::span<uint8_t> bytes_;
    uint32_t* words_ = nullptr;
};

} // namespace tonebench::stm32
