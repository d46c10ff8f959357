#pragma once

#include "sim/devices/stm32/adc.h"
#include "sim/devices/stm32/can.h"
#include "sim/devices/stm32/crc.h"
#include "sim/devices/stm32/dac_deadlines.h"
#include "sim/devices/stm32/exti.h"
#include "sim/devices/stm32/flash_interface.h"
#include "sim/devices/stm32/gpio.h"
#include "sim/devices/stm32/i2c.h"
#include "sim/devices/stm32/iwdg.h"
#include "sim/devices/stm32/pwr.h"
#include "sim/devices/stm32/rcc.h"
#include "sim/devices/stm32/rng.h"
#include "sim/devices/stm32/syscfg.h"
#include "sim/devices/stm32/usart.h"

namespace tonebench::stm32 {

/// The core as the rest of the chip sees it.
class CoreLink {
public:
    virtual ~CoreLink() = default;

    virtual void resetCore() {}
    virtual void wakeEvent() {}
    virtual void setFlashAccess(const FlashInterface::Access& /*access*/) {}
    virtual void resetFlashCaches(bool /*instructions*/, bool /*data*/) {}
    /// Memory has changed behind the core's back, or other stores of it are watched.
    virtual void forgetMemory() {}
    virtual void mapAtZero(uint32_t /*address*/) {}
    /// The line whose handler is running.
    virtual std::optional<unsigned> activeIrq() const { return std::nullopt; }
};

/// What a board attaches to the chip, apart from the nets of its pins.
struct Surroundings {
    uint32_t serialNumber = 0; ///< Makes the unique ID, random numbers and start-up times.
    /// The voltage on an ADC channel's pin as a share of the supply, if the board sets one.
    std::function<std::optional<double>(unsigned channel)> analogueInput =
        [](unsigned /*channel*/) { return std::nullopt; };
    std::function<void()> dacChanged = [] {};
    std::function<void(uint8_t)> serialSent = [](uint8_t /*byte*/) {};
    std::function<void()> resetPinPulled = [] {}; ///< Every reset does so.
};

/// An STM32L432 without its core: the memories and the blocks, mapped and wired to one another.
class Peripherals {
public:
    /// It calls `core` only after construction, and must be reset before it is used.
    Peripherals(System& system, CoreLink& core, Surroundings surroundings);

    void reset(ResetCause cause);
    void enterSleep(bool deep);
    void leaveSleep() { rcc_.leaveSleep(); }

    Fabric& fabric() { return fabric_; }
    FlashInterface& flashInterface() { return flashInterface_; }
    Gpio& port(char letter) { return ports_.at(letter == 'H' ? 3 : letter - 'A'); }
    const Dac& dac() const { return dac_; }
    Can& can() { return can_; }
    /// The bus on PB6 and PB7.
    void connect(I2cBus& bus) { i2cBus_ = &bus; }
    /// Offers a byte to the first USART that listens, USART2 before the others.
    bool receiveSerial(uint8_t byte);

private:
    void addPorts();
    void addTimers();
    void addSerialBlocks();
    void mapBlocks();
    void map(uint32_t base, Unit& unit, uint32_t size = 0x400);
    const WaitStates& waitStatesAt(uint32_t address) const;
    void writeFactoryData();

    void resetBlock(Gate gate);
    void retime();
    void triggerConverters(unsigned extiLine);
    void triggerConverters(const Timer& timer, uint32_t signals);
    void dacWritten(uint32_t channels);
    double analogueInput(unsigned channel);

    CoreLink& core_;
    Surroundings surroundings_;
    Fabric fabric_;
    Memory flash_;
    Memory sram_;
    Memory factoryData_;
    struct {
        WaitStates ahb;
        WaitStates apb1;
        WaitStates apb2;
    } waitStates_;
    I2cBus* i2cBus_ = nullptr;

    Rcc rcc_;
    Pwr pwr_;
    FlashInterface flashInterface_;
    Syscfg syscfg_;
    Exti exti_;
    Iwdg iwdg_;
    Crc crc_;
    Rng rng_;
    Dma dma1_;
    Dma dma2_;
    Dac dac_;
    Adc adc_;
    Can can_;
    std::deque<Gpio> ports_;
    std::deque<Timer> timers_;
    std::deque<I2c> i2cs_;
    std::deque<Usart> usarts_;
    RefillWatch refills_;
    DacDeadlines deadlines_;
    std::vector<Unit*> units_;
    std::vector<std::unique_ptr<Peripheral>> otherBlocks_;
};

} // namespace tonebench::stm32
