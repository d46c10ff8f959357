avr32_executable(${PROJECT_BINARY_DIR}/bench/busy.elf SOURCES busy.s)
add_custom_target(firmware_bench DEPENDS ${PROJECT_BINARY_DIR}/bench/busy.elf)
add_dependencies(firmware firmware_bench)

find_program(ARM_GCC arm-none-eabi-gcc REQUIRED)
set(folder ${PROJECT_BINARY_DIR}/bench/compute)
set(images)
foreach(workload IN ITEMS filter soft_float sorting synthesizer)
    add_custom_command(OUTPUT ${folder}/${workload}.elf
        COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
        COMMAND ${ARM_GCC} -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -O2 -g -Wall
            -Wextra -DWORKLOAD=${workload} -ffunction-sections -Wl,--gc-sections -nostartfiles
            -T compute.ld -o ${folder}/${workload}.elf compute.c
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
        DEPENDS compute.c compute.ld
        VERBATIM)
    list(APPEND images ${folder}/${workload}.elf)
endforeach()
add_custom_target(firmware_bench_compute DEPENDS ${images})
add_dependencies(firmware firmware_bench_compute)
