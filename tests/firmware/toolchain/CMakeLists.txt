tonebench_test(toolchain
    SOURCES assembler_test.cpp linker_test.cpp programs_test.cpp
    LINK tonebench::avr32_assembler tonebench::avr32_builder tonebench::avr32_linker
        tonebench::formats tonebench::test_support)
target_compile_definitions(toolchain_tests PRIVATE
    PROGRAM_FOLDER="$<TARGET_FILE_DIR:tonebench-avr32-as>" ARCHIVER="${CMAKE_AR}")
add_dependencies(toolchain_tests tonebench-avr32-as tonebench-avr32-ld tonebench-avr32-objdump)
