# The ELF files that are mutated: small, and with each version of DWARF.
set(sources ${CMAKE_CURRENT_SOURCE_DIR}/seeds/inlined.c
    ${PROJECT_SOURCE_DIR}/tests/sim/formats/program/main.c)
set(seeds dwarf2.elf dwarf4.elf dwarf5.elf compressed.elf)
set(formats -gdwarf-2 -gdwarf-4 -gdwarf-5 -gz)
foreach(seed format IN ZIP_LISTS seeds formats)
    add_custom_command(OUTPUT ${seed} DEPENDS ${sources}
        COMMAND ${ARM_GCC} ${CORTEX_M4F} -O1 -g ${format} -nostdlib ${sources} -o ${seed}
            -ffile-prefix-map=${PROJECT_SOURCE_DIR}= -fdebug-prefix-map=${CMAKE_CURRENT_BINARY_DIR}=
            -Wl,-n,--section-start=.init=0x8000000,-Tdata=0x20000000
        VERBATIM)
endforeach()
add_custom_target(fuzz_seeds DEPENDS ${seeds})
# None of these needs the AVR32 C compiler, which would be slow to build with sanitizers.
add_dependencies(fuzz_seeds firmware_stk1000_demo firmware_stacksynth_polysynth
    firmware_psoc4_quartet firmware_de1soc_wavetable)

tonebench_layer(fuzz_targets
    SOURCES file_targets.cpp machine_targets.cpp machines.cpp target.cpp text_targets.cpp
    PUBLIC tonebench::runner tonebench::test_support
    PRIVATE tonebench::avr32_assembler tonebench::avr32_builder tonebench::avr32_linker
        tonebench::board_psoc4 tonebench::boards tonebench::debug tonebench::scenario)
target_compile_definitions(tonebench_fuzz_targets PRIVATE
    FUZZ_SEED_FOLDER="${CMAKE_CURRENT_BINARY_DIR}" FUZZ_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
target_compile_options(tonebench_fuzz_targets PRIVATE -O0)

tonebench_test(fuzz
    SOURCES findings_test.cpp guest_test.cpp live_test.cpp seeded_test.cpp
    LINK tonebench::avr32_assembler tonebench::avr32_builder tonebench::debug
        tonebench::fuzz_targets)
add_dependencies(fuzz_tests fuzz_seeds)

# Only the preset "fuzz" has the compiler for this. Elsewhere it is just there to be linted.
add_executable(tonebench-fuzz EXCLUDE_FROM_ALL libfuzzer_main.cpp)
target_link_libraries(tonebench-fuzz PRIVATE tonebench::fuzz_targets)
target_link_options(tonebench-fuzz PRIVATE -fsanitize=fuzzer)
add_dependencies(tonebench-fuzz fuzz_seeds)

# With sanitizers, optimizing these would cost more time than it saves.
if(CMAKE_BUILD_TYPE STREQUAL "Sanitize")
    foreach(layer avr32_linker board_de1soc board_psoc4 board_stacksynth board_stk1000 debug profile
            reports rtl runner)
        target_compile_options(tonebench_${layer} PRIVATE -O0)
    endforeach()
endif()
# Comparisons guide the fuzzer through a parser, but would only slow a machine down.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize-coverage")
    foreach(layer avr32_assembler debug formats scenario)
        target_compile_options(tonebench_${layer} PRIVATE -fsanitize-coverage=trace-cmp)
    endforeach()
endif()
