tonebench_layer(avr32_builder
    SOURCES builder.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::avr32_assembler tonebench::avr32_linker)
