tonebench_test(boards
    SOURCES stk1000_test.cpp
    LINK tonebench::boards tonebench::avr32_builder)
