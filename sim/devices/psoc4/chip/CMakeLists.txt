tonebench_layer(psoc4_chip
    SOURCES chip.cpp
    PUBLIC tonebench::psoc4 tonebench::cortex_m)
