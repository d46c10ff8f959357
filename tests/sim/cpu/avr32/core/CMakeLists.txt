tonebench_test(avr32_core
    SOURCES equivalence_test.cpp events_test.cpp instructions_test.cpp machine.cpp timing_test.cpp
    LINK tonebench::avr32_core tonebench::avr32_isa tonebench::avr32_builder)
