avr32_executable(${CMAKE_CURRENT_BINARY_DIR}/demo.elf SOURCES demo.s)
tonebench_bundle(stk1000 demo ${CMAKE_CURRENT_BINARY_DIR}/demo.elf)
