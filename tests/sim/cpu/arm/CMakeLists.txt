pkg_check_modules(Unicorn REQUIRED IMPORTED_TARGET unicorn)

add_library(arm_test_support STATIC assembler.cpp batch.cpp random_code.cpp rig.cpp)
target_compile_options(arm_test_support PRIVATE -O1)
target_link_libraries(arm_test_support
    PUBLIC tonebench::arm_common
    PRIVATE tonebench::test_support PkgConfig::Unicorn)

tonebench_test(cortex_m
    SOURCES core_test.cpp machine.cpp reference_test.cpp
    LINK tonebench::cortex_m arm_test_support)

tonebench_test(cortex_a9
    SOURCES cortex_a9/core_test.cpp cortex_a9/machine.cpp cortex_a9/timing_test.cpp
    LINK tonebench::cortex_a9 arm_test_support)
