tonebench_layer(stm32
    SOURCES adc.cpp can.cpp can_filters.cpp crc.cpp dac.cpp dac_deadlines.cpp dma.cpp exti.cpp
        flash_interface.cpp gpio.cpp i2c.cpp iwdg.cpp peripherals.cpp pwr.cpp rcc.cpp
        refill_watch.cpp rng.cpp syscfg.cpp timer.cpp unit.cpp usart.cpp
    PUBLIC tonebench::device_common tonebench::parts)
add_subdirectory(chip)
