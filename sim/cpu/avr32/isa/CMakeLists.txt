tonebench_layer(avr32_isa
    SOURCES disassembler.cpp encoding.cpp instruction.cpp
    PUBLIC tonebench::kernel)
