add_compile_definitions(
    TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}" BUILD_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")

tonebench_test(rtl
    SOURCES peripheral_test.cpp twins_test.cpp
    LINK tonebench::ap7000_twins tonebench::psoc4_twins tonebench::formats tonebench::test_support)

set(visitor ${CMAKE_CURRENT_BINARY_DIR}/visitor)
avr32_c_executable(${visitor}-stk1000.elf SOURCES visitor.c DEFINES STK1000 GADGET=0xfff10000)
stacksynth_executable(${visitor}-stacksynth.elf SOURCES visitor.c DEFINES STACKSYNTH GADGET=0x40400000)
psoc4_executable(${visitor}-psoc4.elf SOURCES visitor.c DEFINES PSOC4 GADGET=0x40400000)
de1soc_executable(${visitor}-de1soc.elf SOURCES visitor.c DEFINES DE1SOC GADGET=0xff210000)
tonebench_test(rtl_boards
    SOURCES boards_test.cpp ${visitor}-stk1000.elf ${visitor}-stacksynth.elf ${visitor}-psoc4.elf
        ${visitor}-de1soc.elf
    LINK tonebench::boards tonebench::test_support)
add_dependencies(rtl_boards_tests firmware)
