pkg_check_modules(Unicorn REQUIRED IMPORTED_TARGET unicorn)

tonebench_test(cortex_m
    SOURCES core_test.cpp machine.cpp random_code.cpp reference_test.cpp
    LINK tonebench::cortex_m tonebench::arm_common PkgConfig::Unicorn)
