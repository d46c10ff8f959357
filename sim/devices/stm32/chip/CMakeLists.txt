tonebench_layer(stm32_chip
    SOURCES chip.cpp
    PUBLIC tonebench::stm32 tonebench::cortex_m)
