tonebench_test(avr32_isa
    SOURCES isa_test.cpp
    LINK tonebench::avr32_isa)
