tonebench_test(demo
    SOURCES demo_test.cpp
    LINK tonebench::boards tonebench::runner)
target_compile_definitions(demo_tests PRIVATE BUSY_ELF="${PROJECT_BINARY_DIR}/bench/busy.elf")
add_dependencies(demo_tests firmware)
