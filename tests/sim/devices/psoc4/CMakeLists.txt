tonebench_test(psoc4_devices SOURCES peripherals_test.cpp LINK tonebench::psoc4 tonebench::test_support)
