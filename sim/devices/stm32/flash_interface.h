#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The FLASH block: wait states and caches, and programming and erasing at run time.
class FlashInterface final : public Unit {
public:
    struct Access {
        uint32_t waitStates = 0;
        bool prefetch = false;
        bool instructionCache = false;
        bool dataCache = false;
    };
    struct Wiring {
        std::function<void()> retimed;
        std::function<void(bool instructions, bool data)> cachesReset;
        std::function<void()> contentsChanged;
    };

    FlashInterface(Fabric& fabric, Memory& flash, Wiring wiring);

    void reset() override;
    Access access() const;
    /// Warns if the array is too slow for this clock.
    void checkWaitStates(Frequency core) const;
    /// A store of the core to the array.
    void program(uint32_t offset, uint32_t value, unsigned size);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeControl(uint32_t value);
    void refuse(uint32_t flags, std::string_view problem);
    void beginOperation(Time duration);
    void updateInterrupt();

    struct State : Registers<0x30> {
        uint32_t flags;
        uint32_t lastKey;
        uint32_t lowWord;
        uint32_t highWordOffset; ///< Zero unless half of a double word has been written.
    } state_;
    Memory& flash_;
    Wiring wiring_;
    Interrupts::Source irq_;
    Event done_;
};

} // namespace tonebench::stm32
