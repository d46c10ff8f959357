tonebench_layer(ap7000_chip
    SOURCES chip.cpp
    PUBLIC tonebench::ap7000 tonebench::avr32_core)
