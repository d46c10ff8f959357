# The project that `tonebench new de1soc` makes, in both forms of file.
set(template ${CMAKE_CURRENT_BINARY_DIR}/template)
de1soc_executable(${template}.elf SOURCES ${DE1SOC_SDK}/template/main.c)
find_program(ARM_OBJCOPY arm-none-eabi-objcopy REQUIRED)
add_custom_command(OUTPUT ${template}.srec
    COMMAND ${ARM_OBJCOPY} -O srec ${template}.elf ${template}.srec
    DEPENDS ${template}.elf)

tonebench_test(de1soc
    SOURCES de1soc_test.cpp ${template}.srec
    LINK tonebench::boards tonebench::audio)
target_compile_definitions(de1soc_tests PRIVATE TEMPLATE="${template}")
add_dependencies(de1soc_tests firmware_de1soc_wavetable firmware_de1soc_wavetable-clipping)
