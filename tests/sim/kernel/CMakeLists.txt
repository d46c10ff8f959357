tonebench_test(kernel SOURCES bus_test.cpp pin_test.cpp system_test.cpp time_test.cpp LINK tonebench::kernel)
