tonebench_test(scenario
    SOURCES scenario_test.cpp
    LINK tonebench::boards tonebench::reports tonebench::test_support)
add_dependencies(scenario_tests firmware)
