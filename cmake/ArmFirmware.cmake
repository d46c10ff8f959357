find_program(ARM_GCC arm-none-eabi-gcc REQUIRED)
set(CORTEX_M4F -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard)
set(CORTEX_M0 -mcpu=cortex-m0 -mthumb)

set(RTOS ${PROJECT_SOURCE_DIR}/firmware/rtos)
set(STACKSYNTH_SDK ${PROJECT_SOURCE_DIR}/firmware/sdk/stacksynth)
file(GLOB RTOS_FILES CONFIGURE_DEPENDS ${RTOS}/*.[ch])
file(GLOB STACKSYNTH_SDK_FILES CONFIGURE_DEPENDS ${STACKSYNTH_SDK}/*.[ch] ${STACKSYNTH_SDK}/*.ld)

# stacksynth_executable(ELF SOURCES ... [CPU ...] [DEFINES ...])
#
# Adds the rule that makes ELF from C files, the StackSynth's SDK and the kernel. List headers under
# SOURCES too. All is compiled together, so that DEFINES can configure the kernel.
function(stacksynth_executable elf)
    cmake_parse_arguments(PARSE_ARGV 1 program "" "" "SOURCES;CPU;DEFINES")
    if(NOT program_CPU)
        set(program_CPU ${CORTEX_M4F})
    endif()
    list(TRANSFORM program_DEFINES PREPEND -D)
    list(TRANSFORM program_SOURCES PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ REGEX "^[^/]")
    set(files ${program_SOURCES} ${RTOS_FILES} ${STACKSYNTH_SDK_FILES})
    set(sources ${files})
    list(FILTER sources INCLUDE REGEX "\\.c$")
    cmake_path(GET elf FILENAME name)
    add_custom_command(OUTPUT ${elf}
        COMMAND ${ARM_GCC} ${program_CPU} -std=c11 -O2 -g -Wall -Wextra -Wshadow ${program_DEFINES}
            -I${STACKSYNTH_SDK} -I${RTOS} -ffunction-sections -fdata-sections -Wl,--gc-sections
            -nostartfiles --specs=nano.specs -T ${STACKSYNTH_SDK}/stacksynth.ld
            -o ${elf} ${sources} -lm
        DEPENDS ${files}
        COMMENT "Building ARM program ${name}"
        VERBATIM)
endfunction()
