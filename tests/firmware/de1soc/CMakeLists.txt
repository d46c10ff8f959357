# The project that `tonebench new de1soc` makes, in both forms of file.
set(template ${CMAKE_CURRENT_BINARY_DIR}/template)
de1soc_executable(${template}.elf SOURCES ${DE1SOC_SDK}/template/main.c)
find_program(ARM_OBJCOPY arm-none-eabi-objcopy REQUIRED)
add_custom_command(OUTPUT ${template}.srec
    COMMAND ${ARM_OBJCOPY} -O srec ${template}.elf ${template}.srec
    DEPENDS ${template}.elf)

set(hosted ${CMAKE_CURRENT_BINARY_DIR}/hosted.elf)
add_custom_command(OUTPUT ${hosted}
    COMMAND ${ARM_GCC} -mcpu=cortex-a9 -marm -O1 --specs=rdimon.specs -o ${hosted}
        ${CMAKE_CURRENT_SOURCE_DIR}/hosted.c
    DEPENDS hosted.c)

tonebench_test(de1soc
    SOURCES de1soc_test.cpp ${template}.srec ${hosted}
    LINK tonebench::boards tonebench::audio)
target_compile_definitions(de1soc_tests PRIVATE TEMPLATE="${template}" HOSTED="${hosted}")
add_dependencies(de1soc_tests firmware_de1soc_wavetable firmware_de1soc_wavetable-clipping)
