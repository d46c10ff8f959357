find_package(nlohmann_json REQUIRED)

tonebench_test(runner
    SOURCES options_test.cpp simulation_test.cpp
    LINK tonebench::avr32_builder tonebench::runner tonebench::test_support nlohmann_json::nlohmann_json)
