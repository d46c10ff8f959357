avr32_executable(${PROJECT_BINARY_DIR}/bench/busy.elf SOURCES busy.s)
add_custom_target(firmware_bench DEPENDS ${PROJECT_BINARY_DIR}/bench/busy.elf)
add_dependencies(firmware firmware_bench)
