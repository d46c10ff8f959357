# LLVM's own CMake package wants every library that any of its parts uses, so the few files that
# are needed are looked up directly.
set(TONEBENCH_LLVM /usr/lib/llvm-19 CACHE PATH "Where LLVM and clang 19 are installed")
set(llvm_only NO_DEFAULT_PATH REQUIRED)
find_program(LLVM_TABLEGEN llvm-tblgen PATHS ${TONEBENCH_LLVM}/bin ${llvm_only})
find_library(LLVM_LIBRARY LLVM-19 PATHS ${TONEBENCH_LLVM}/lib ${llvm_only})
find_library(CLANG_LIBRARY clang-cpp PATHS ${TONEBENCH_LLVM}/lib ${llvm_only})

set(tables)
foreach(table IN ITEMS register-info instr-info asm-writer dag-isel subtarget)
    add_custom_command(OUTPUT avr32_${table}.inc
        COMMAND ${LLVM_TABLEGEN} -gen-${table} -I ${TONEBENCH_LLVM}/include -o avr32_${table}.inc
            ${CMAKE_CURRENT_SOURCE_DIR}/back_end/avr32.td
        DEPENDS back_end/avr32.td
        VERBATIM)
    list(APPEND tables avr32_${table}.inc)
endforeach()

tonebench_layer(avr32_compiler
    SOURCES
        front_end.cpp gcc_habits.cpp options.cpp source_files.cpp
        back_end/calls.cpp back_end/conventions.cpp back_end/finishing.cpp back_end/frame.cpp
        back_end/instructions.cpp back_end/lowering.cpp back_end/printer.cpp back_end/selection.cpp
        back_end/target_machine.cpp ${tables}
    PUBLIC ${CLANG_LIBRARY} ${LLVM_LIBRARY} tonebench::formats)
target_include_directories(tonebench_avr32_compiler
    SYSTEM PUBLIC ${TONEBENCH_LLVM}/include PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# Only headers come from the core: the pipeline's latencies.
target_include_directories(tonebench_avr32_compiler
    PUBLIC $<TARGET_PROPERTY:tonebench_avr32_core,INTERFACE_INCLUDE_DIRECTORIES>)
# NDEBUG is how LLVM was built, and its classes differ without it.
target_compile_definitions(tonebench_avr32_compiler
    PUBLIC NDEBUG PRIVATE TONEBENCH_CLANG="${TONEBENCH_LLVM}/bin/clang")
# The time goes in LLVM's libraries, so optimizing this code would only slow the build.
target_compile_options(tonebench_avr32_compiler PUBLIC -O0 -fvisibility-inlines-hidden)
# Clang's names, the back end's and those of the printer's tables would clash in one batch.
set_target_properties(tonebench_avr32_compiler PROPERTIES UNITY_BUILD_MODE GROUP)
get_target_property(back_end tonebench_avr32_compiler SOURCES)
list(FILTER back_end INCLUDE REGEX "^back_end/")
list(REMOVE_ITEM back_end back_end/printer.cpp)
set_source_files_properties(${back_end} PROPERTIES UNITY_GROUP back_end)
set_source_files_properties(front_end.cpp gcc_habits.cpp source_files.cpp
    PROPERTIES UNITY_GROUP front_end)

add_executable(tonebench-avr32-cc main.cpp)
target_link_libraries(tonebench-avr32-cc PRIVATE tonebench::avr32_compiler)
target_compile_definitions(tonebench-avr32-cc PRIVATE TONEBENCH_VERSION="${PROJECT_VERSION}")
add_dependencies(tonebench-avr32-cc tonebench-avr32-as tonebench-avr32-ld)
install(TARGETS tonebench-avr32-cc)
