tonebench_test(formats
    SOURCES elf_test.cpp files_test.cpp midi_test.cpp records_test.cpp variable_test.cpp
    LINK tonebench::formats tonebench::test_support)

# Debug information is tested on what a real compiler writes, in each byte order and DWARF version.
set(sources ${CMAKE_CURRENT_SOURCE_DIR}/program/main.c ${CMAKE_CURRENT_SOURCE_DIR}/program/other.c)
set(folder ${CMAKE_CURRENT_BINARY_DIR}/programs)
file(MAKE_DIRECTORY ${folder})
set(programs)
foreach(order little big)
    set(command ${ARM_GCC} -mcpu=cortex-m3 -m${order}-endian -nostdlib -static ${sources})
    foreach(version 2 4 5)
        set(program ${folder}/${order}_dwarf${version}.elf)
        add_custom_command(OUTPUT ${program} DEPENDS ${sources}
            COMMAND ${command} -gdwarf-${version} -o ${program})
        list(APPEND programs ${program})
    endforeach()
endforeach()
target_sources(formats_tests PRIVATE ${programs})
target_compile_definitions(formats_tests PRIVATE COMPILED_PROGRAMS="${folder}")

add_test(NAME MidiFile.AgreesWithMidicsvOnOpenMsx
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/midicsv_test.py $<TARGET_FILE:tonebench>)
