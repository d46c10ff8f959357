set(programs ${CMAKE_CURRENT_BINARY_DIR})
set(kernel_checks ${CMAKE_CURRENT_SOURCE_DIR}/../stacksynth/rtos_checks.c
    DEFINES ON_PSOC4 configTOTAL_HEAP_SIZE=13312)
psoc4_executable(${programs}/rtos-preemptive.elf SOURCES ${kernel_checks})
psoc4_executable(${programs}/rtos-cooperative.elf SOURCES ${kernel_checks} configUSE_PREEMPTION=0)
psoc4_executable(${programs}/probe.elf SOURCES probe.c OPTIONS -Og)
configure_file(${PSOC4_SDK}/template/design.yaml probe.design.yaml COPYONLY)
add_custom_target(psoc4_programs DEPENDS rtos-preemptive.elf rtos-cooperative.elf probe.elf)

tonebench_test(psoc4
    SOURCES board_test.cpp quartet_test.cpp
    LINK tonebench::board_psoc4 tonebench::audio tonebench::test_support)
target_compile_definitions(psoc4_tests PRIVATE
    PROGRAMS_FOLDER="${programs}" TONEBENCH_PROGRAM="$<TARGET_FILE:tonebench>")
add_dependencies(psoc4_tests psoc4_programs tonebench firmware_psoc4_quartet
    firmware_psoc4_quartet-8bit firmware_psoc4_quartet-mistake firmware_psoc4_quartet-timing)
