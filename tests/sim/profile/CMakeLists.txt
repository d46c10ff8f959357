set(here ${CMAKE_CURRENT_BINARY_DIR})
set(faults programs/faults.c programs/faults.h)
avr32_c_executable(${here}/stk1000.elf SOURCES programs/faults.c programs/stk1000.c)
stacksynth_executable(${here}/stacksynth.elf SOURCES ${faults} programs/stacksynth.c)
psoc4_executable(${here}/psoc4.elf SOURCES ${faults} programs/psoc4.c)
configure_file(${PROJECT_SOURCE_DIR}/firmware/sdk/psoc4/template/design.yaml psoc4.design.yaml COPYONLY)
de1soc_executable(${here}/de1soc.elf SOURCES ${faults} programs/de1soc.c)
stacksynth_executable(${here}/tasks.elf SOURCES programs/tasks.c)
stacksynth_executable(${here}/interrupts.elf SOURCES programs/interrupts.c)

tonebench_test(profile
    SOURCES diagnosis_test.cpp profile_test.cpp
        ${here}/stk1000.elf ${here}/stacksynth.elf ${here}/psoc4.elf ${here}/de1soc.elf ${here}/tasks.elf
        ${here}/interrupts.elf
    LINK tonebench::boards)
target_compile_definitions(profile_tests PRIVATE PROGRAMS="${here}"
    BUNDLED="${PROJECT_BINARY_DIR}/share/tonebench/firmware")
add_dependencies(profile_tests firmware)
