tonebench_test(boards
    SOURCES stk1000_test.cpp
    LINK tonebench::boards tonebench::avr32_builder)

find_program(ARM_GCC arm-none-eabi-gcc REQUIRED)
set(probe ${CMAKE_CURRENT_BINARY_DIR}/stacksynth_probe.elf)
add_custom_command(OUTPUT ${probe}
    COMMAND ${ARM_GCC} -mcpu=cortex-m4 -std=c11 -O2 -Wall -Wextra -nostdlib -o ${probe}
        -Wl,-n,-e,start,--section-start=.vectors=0x08000000,-Ttext=0x08000200,-Tbss=0x20000000
        ${CMAKE_CURRENT_SOURCE_DIR}/stacksynth_probe.c
    DEPENDS stacksynth_probe.c)
tonebench_test(stacksynth
    SOURCES stacksynth_test.cpp ${probe}
    LINK tonebench::boards tonebench::audio)
target_compile_definitions(stacksynth_tests PRIVATE STACKSYNTH_PROBE="${probe}")
add_subdirectory(every)
