tonebench_test(formats
    SOURCES elf_test.cpp files_test.cpp midi_test.cpp records_test.cpp variable_test.cpp
    LINK tonebench::formats tonebench::test_support)

# Debug information is tested on what real compilers write. Each compiler that can make a 32-bit ELF
# file here builds the same program in each version of DWARF.
set(sources ${CMAKE_CURRENT_SOURCE_DIR}/program/main.c ${CMAKE_CURRENT_SOURCE_DIR}/program/other.c)
set(host_command ${CMAKE_C_COMPILER} -m32 -fno-pie)
set(thumb_command clang --target=thumbv7m-none-eabi -fuse-ld=lld)
set(big_endian_command clang --target=powerpc-linux-gnu -fno-pie -fuse-ld=lld)
set(folder ${CMAKE_CURRENT_BINARY_DIR}/programs)
file(MAKE_DIRECTORY ${folder})
set(programs)
foreach(compiler host thumb big_endian)
    set(command ${${compiler}_command} -nostdlib -static ${sources})
    if(NOT TONEBENCH_TEST_COMPILER_${compiler})
        execute_process(COMMAND ${command} -o ${CMAKE_CURRENT_BINARY_DIR}/trial.elf
            RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
        if(NOT status EQUAL 0)
            continue()
        endif()
        set(TONEBENCH_TEST_COMPILER_${compiler} ON CACHE INTERNAL "")
    endif()
    foreach(version 2 4 5)
        set(program ${folder}/${compiler}_dwarf${version}.elf)
        add_custom_command(OUTPUT ${program} DEPENDS ${sources}
            COMMAND ${command} -gdwarf-${version} -o ${program})
        list(APPEND programs ${program})
    endforeach()
endforeach()
target_sources(formats_tests PRIVATE ${programs})
target_compile_definitions(formats_tests PRIVATE COMPILED_PROGRAMS="${folder}")

add_test(NAME MidiFile.AgreesWithMidicsvOnOpenMsx
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/midicsv_test.py $<TARGET_FILE:tonebench>)
