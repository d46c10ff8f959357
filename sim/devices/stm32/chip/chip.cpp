#include "sim/devices/stm32/chip/chip.h"

#include "sim/devices/stm32/memory_map.h"

namespace tonebench::stm32 {

namespace {

/// By number, as in ST's vector table.
constexpr std::string_view kIrqNames[kIrqCount] = {
    "WWDG",
    "PVD_PVM",
    "TAMP_STAMP",
    "RTC_WKUP",
    "FLASH",
    "RCC",
    "EXTI0",
    "EXTI1",
    "EXTI2",
    "EXTI3",
    "EXTI4",
    "DMA1_Channel1",
    "DMA1_Channel2",
    "DMA1_Channel3",
    "DMA1_Channel4",
    "DMA1_Channel5",
    "DMA1_Channel6",
    "DMA1_Channel7",
    "ADC1",
    "CAN1_TX",
    "CAN1_RX0",
    "CAN1_RX1",
    "CAN1_SCE",
    "EXTI9_5",
    "TIM1_BRK_TIM15",
    "TIM1_UP_TIM16",
    "TIM1_TRG_COM",
    "TIM1_CC",
    "TIM2",
    "",
    "",
    "I2C1_EV",
    "I2C1_ER",
    "",
    "",
    "SPI1",
    "",
    "USART1",
    "USART2",
    "",
    "EXTI15_10",
    "RTC_Alarm",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "SPI3",
    "",
    "",
    "TIM6_DAC",
    "TIM7",
    "DMA2_Channel1",
    "DMA2_Channel2",
    "DMA2_Channel3",
    "DMA2_Channel4",
    "DMA2_Channel5",
    "",
    "",
    "",
    "COMP",
    "LPTIM1",
    "LPTIM2",
    "USB",
    "DMA2_Channel6",
    "DMA2_Channel7",
    "LPUART1",
    "QUADSPI",
    "I2C3_EV",
    "I2C3_ER",
    "SAI1",
    "",
    "SWPMI1",
    "TSC",
    "",
    "",
    "RNG",
    "FPU",
    "CRS",
};

// The flash accelerator: 1 KB for instructions and 256 bytes for data.
constexpr uint32_t kInstructionCacheLines = 32;
constexpr uint32_t kDataCacheLines = 8;

cortex_m::CpuConfig configure(ClockTree& clocks) {
    cortex_m::CpuConfig config{
        .aliases = {{0, kFlashBytes, kFlashBase}, {kSram2Alias, kSram2Bytes, kSram2Base}},
        .sysTickReference = &clocks.sysTick,
        .sysTickCalibration = 0x4000270f, // 1 ms at 80 MHz / 8.
    };
    for (unsigned number = 0; number < kIrqCount; ++number)
        if (!kIrqNames[number].empty())
            config.lines.push_back({number, std::string(kIrqNames[number])});
    return config;
}

} // namespace

Chip::Chip(System& system, const EngineOptions& options, Surroundings surroundings)
    : peripherals_(system, *this, std::move(surroundings)),
      cpu_(system, peripherals_.fabric().clocks.core, options,
           configure(peripherals_.fabric().clocks), wireCore()) {
    peripherals_.fabric().interrupts.onChange(
        [this](unsigned number, bool raised) { cpu_.setInterruptLine(number, raised); });
}

cortex_m::CpuWiring Chip::wireCore() {
    return {
        .resetRequested = [this] { peripherals_.reset(ResetCause::Software); },
        .enteredSleep = [this](bool deep) { peripherals_.enterSleep(deep); },
        .leftSleep = [this] { peripherals_.leaveSleep(); },
        .flashWritten =
            [this](uint32_t address, uint32_t value, unsigned size) {
                peripherals_.flashInterface().program(address - kFlashBase, value, size);
            },
    };
}

void Chip::setFlashAccess(const FlashInterface::Access& access) {
    cpu_.setFlashTiming({
        .waitStates = access.waitStates,
        .instructionCacheLines = access.instructionCache ? kInstructionCacheLines : 0,
        .dataCacheLines = access.dataCache ? kDataCacheLines : 0,
        .prefetch = access.prefetch,
    });
}

} // namespace tonebench::stm32
