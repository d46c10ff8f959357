tonebench_test(twins
    SOURCES twins_test.cpp
    LINK tonebench::ap7000_twins tonebench::psoc4_twins tonebench::formats tonebench::test_support)
target_compile_definitions(twins_tests PRIVATE TWINS_FOLDER="${PROJECT_SOURCE_DIR}/sim/rtl/twins")
