tonebench_layer(gnu_command
    SOURCES command.cpp
    PUBLIC tonebench::formats)
target_compile_definitions(tonebench_gnu_command PRIVATE TONEBENCH_VERSION="${PROJECT_VERSION}")

function(avr32_program name layer)
    add_executable(tonebench-avr32-${name} ${name}.cpp)
    target_link_libraries(tonebench-avr32-${name} PRIVATE tonebench::gnu_command ${layer})
    install(TARGETS tonebench-avr32-${name})
endfunction()

avr32_program(as tonebench::avr32_assembler)
avr32_program(ld tonebench::avr32_linker)
avr32_program(objdump tonebench::avr32_listing)
