set(folder ${CMAKE_CURRENT_BINARY_DIR})
set(kernel configTICK_RATE_HZ=20000)
avr32_c_executable(${folder}/stk1000.elf SOURCES subject.c OPTIMIZE 0)
stacksynth_executable(${folder}/stacksynth.elf SOURCES subject.c DEFINES ${kernel})
psoc4_executable(${folder}/psoc4.elf SOURCES subject.c DEFINES ${kernel})
de1soc_executable(${folder}/de1soc.elf SOURCES subject.c)
set(subjects stacksynth.elf psoc4.elf de1soc.elf)
# The thread sanitizer's tests do without it, and so without building the AVR32 C compiler.
if(NOT CMAKE_BUILD_TYPE STREQUAL "Sanitize")
    list(APPEND subjects stk1000.elf)
endif()
add_custom_target(debug_test_firmware DEPENDS ${subjects})

tonebench_test(debug
    SOURCES debugger_test.cpp gdb_test.cpp
    LINK tonebench::boards tonebench::debug tonebench::test_support)
target_compile_definitions(debug_tests PRIVATE
    SUBJECT_FOLDER="${folder}" SUBJECT_SOURCE="${CMAKE_CURRENT_SOURCE_DIR}/subject.c")
add_dependencies(debug_tests debug_test_firmware)
