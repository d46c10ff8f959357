set(programs ${CMAKE_CURRENT_BINARY_DIR})
stacksynth_executable(${programs}/rtos-m4f.elf SOURCES rtos_checks.c)
# The Cortex-M4 runs the Cortex-M0's instructions too.
stacksynth_executable(${programs}/rtos-m0.elf SOURCES rtos_checks.c CPU ${CORTEX_M0})
stacksynth_executable(${programs}/rtos-cooperative.elf SOURCES rtos_checks.c CPU ${CORTEX_M0}
    DEFINES configUSE_PREEMPTION=0)
add_custom_target(rtos_checks DEPENDS rtos-m4f.elf rtos-m0.elf rtos-cooperative.elf)

tonebench_test(polysynth
    SOURCES polysynth_test.cpp
    LINK tonebench::boards tonebench::test_listener tonebench::test_support)
target_compile_definitions(polysynth_tests PRIVATE
    PROGRAMS_FOLDER="${programs}" TONEBENCH_PROGRAM="$<TARGET_FILE:tonebench>")
add_dependencies(polysynth_tests firmware_stacksynth_polysynth firmware_stacksynth_polysynth-timing
    rtos_checks tonebench)
