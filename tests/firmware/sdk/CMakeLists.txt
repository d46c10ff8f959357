set(programs ${CMAKE_CURRENT_BINARY_DIR})
tonebench_test(sdk
    SOURCES sdk_test.cpp
    LINK tonebench::audio tonebench::formats tonebench::test_support)
target_compile_definitions(sdk_tests PRIVATE
    BUILD_FOLDER="${PROJECT_BINARY_DIR}" PROGRAMS_FOLDER="${programs}" CMAKE_PROGRAM="${CMAKE_COMMAND}")

# These run on the board and on the host, and must print the same.
function(sdk_twin_programs name source)
    set(options -std=gnu11 -fno-builtin -ffp-contract=off ${ARGN})
    avr32_c_executable(${programs}/${name}.elf SOURCES ${source} OPTIONS ${options})
    add_executable(sdk_${name} ${source})
    set_target_properties(sdk_${name} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${programs})
    target_compile_options(sdk_${name} PRIVATE ${options})
    target_link_libraries(sdk_${name} PRIVATE m)
    add_dependencies(sdk_tests sdk_${name})
endfunction()

sdk_twin_programs(arithmetic programs/arithmetic.c)
sdk_twin_programs(more_arithmetic programs/arithmetic.c -DRANDOM_PAIRS=100000)
sdk_twin_programs(library programs/library.c)
avr32_c_executable(${programs}/board.elf SOURCES programs/board.c)
add_custom_target(sdk_test_firmware DEPENDS arithmetic.elf more_arithmetic.elf library.elf board.elf)
add_dependencies(sdk_tests sdk_test_firmware tonebench)
