find_program(VERILATOR verilator REQUIRED)
execute_process(COMMAND ${VERILATOR} --getenv VERILATOR_ROOT
    OUTPUT_VARIABLE verilator_root OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${VERILATOR} --version OUTPUT_VARIABLE version COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "[0-9]+\\.[0-9]+" version "${version}")

# Verilator's runtime. The twins link it, and so does each peripheral that a user compiles.
add_library(tonebench_verilated STATIC support/runtime.cpp)
target_include_directories(tonebench_verilated SYSTEM
    PUBLIC ${verilator_root}/include ${verilator_root}/include/vltstd)
target_link_libraries(tonebench_verilated PUBLIC Threads::Threads)
# None of it runs for each clock. Users' libraries have no sanitizer to link it with.
target_compile_options(tonebench_verilated PRIVATE -O0 -fno-sanitize=all -fvisibility=hidden)
set_target_properties(tonebench_verilated PROPERTIES
    OUTPUT_NAME verilated-${version}
    ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/tonebench)
set_target_properties(tonebench_verilated PROPERTIES EXPORT_NAME verilated)
install(TARGETS tonebench_verilated EXPORT tonebench ARCHIVE DESTINATION lib/tonebench)

file(GLOB support CONFIGURE_DEPENDS support/*)
file(GLOB examples CONFIGURE_DEPENDS examples/*)
foreach(file IN LISTS support examples)
    cmake_path(GET file FILENAME name)
    configure_file(${file} ${PROJECT_BINARY_DIR}/share/tonebench/verilog/${name} COPYONLY)
endforeach()
install(FILES ${support} ${examples} DESTINATION share/tonebench/verilog)

file(GLOB verilog CONFIGURE_DEPENDS twins/*.v)
set(twins ${CMAKE_CURRENT_BINARY_DIR}/twins.cpp)
add_custom_command(OUTPUT ${twins}
    COMMAND ${CMAKE_COMMAND} -DVERILATOR=${VERILATOR} "-DTWINS=abdac;intc;pio;pwm16;timer"
        -P ${CMAKE_CURRENT_SOURCE_DIR}/verilate_twins.cmake
    DEPENDS verilate_twins.cmake ${verilog} support/options.f support/signals.vlt
    COMMENT "Verilating the twins"
    VERBATIM)
set_source_files_properties(${twins} PROPERTIES COMPILE_OPTIONS -w)

tonebench_layer(rtl
    SOURCES circuit.cpp compiler.cpp expansion.cpp port_list.cpp translation.cpp twin.cpp
        user_peripheral.cpp workshop.cpp ${twins}
    PUBLIC tonebench::kernel
    PRIVATE tonebench::formats tonebench_verilated ${CMAKE_DL_LIBS})
add_subdirectory(ap7000)
add_subdirectory(psoc4)
