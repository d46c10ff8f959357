tonebench_test(de1soc_devices SOURCES devices_test.cpp LINK tonebench::de1soc tonebench::test_support)
