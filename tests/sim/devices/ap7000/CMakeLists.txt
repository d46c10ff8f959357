tonebench_test(ap7000
    SOURCES audio_and_ports_test.cpp system_blocks_test.cpp timers_and_serial_test.cpp
    LINK tonebench::ap7000 tonebench::test_support)
