find_program(ARM_GCC arm-none-eabi-gcc REQUIRED)
set(CORTEX_M4F -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard)
set(CORTEX_M0 -mcpu=cortex-m0 -mthumb)

set(RTOS ${PROJECT_SOURCE_DIR}/firmware/rtos)
set(STACKSYNTH_SDK ${PROJECT_SOURCE_DIR}/firmware/sdk/stacksynth)
file(GLOB RTOS_FILES CONFIGURE_DEPENDS ${RTOS}/*.[ch])
file(GLOB STACKSYNTH_SDK_FILES CONFIGURE_DEPENDS ${STACKSYNTH_SDK}/*.[ch] ${STACKSYNTH_SDK}/*.ld)
set(PSOC4_SDK ${PROJECT_SOURCE_DIR}/firmware/sdk/psoc4)
file(GLOB PSOC4_SDK_FILES CONFIGURE_DEPENDS ${PSOC4_SDK}/*.[ch] ${PSOC4_SDK}/*.ld)

# cortex_m_executable(ELF BOARD SOURCES ... CPU ... [DEFINES ...] [OPTIONS ...])
#
# Adds the rule that makes ELF from C files, the board's SDK and the kernel. List headers under
# SOURCES too. All is compiled together, so that DEFINES can configure the kernel.
function(cortex_m_executable elf board)
    cmake_parse_arguments(PARSE_ARGV 2 program "" "" "SOURCES;CPU;DEFINES;OPTIONS")
    string(TOUPPER ${board}_SDK sdk)
    list(TRANSFORM program_DEFINES PREPEND -D)
    list(TRANSFORM program_SOURCES PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ REGEX "^[^/]")
    set(files ${program_SOURCES} ${RTOS_FILES} ${${sdk}_FILES})
    set(sources ${files})
    list(FILTER sources INCLUDE REGEX "\\.c$")
    cmake_path(GET elf FILENAME name)
    add_custom_command(OUTPUT ${elf}
        COMMAND ${ARM_GCC} ${program_CPU} -std=c11 -O2 -g -Wall -Wextra -Wshadow ${program_DEFINES}
            -I${${sdk}} -I${RTOS} -ffunction-sections -fdata-sections -Wl,--gc-sections
            -nostartfiles --specs=nano.specs ${program_OPTIONS} -T ${${sdk}}/${board}.ld
            -o ${elf} ${sources} -lm
        DEPENDS ${files}
        COMMENT "Building ARM program ${name}"
        VERBATIM)
endfunction()

# stacksynth_executable(ELF SOURCES ... [CPU ...] [DEFINES ...] [OPTIONS ...])
function(stacksynth_executable elf)
    if(NOT CPU IN_LIST ARGN)
        set(cpu CPU ${CORTEX_M4F})
    endif()
    cortex_m_executable(${elf} stacksynth ${ARGN} ${cpu})
endfunction()

# psoc4_executable(ELF SOURCES ... [DEFINES ...] [OPTIONS ...])
function(psoc4_executable elf)
    if(NOT ARGN MATCHES configTOTAL_HEAP_SIZE)
        set(heap DEFINES configTOTAL_HEAP_SIZE=10240)
    endif()
    cortex_m_executable(${elf} psoc4 ${ARGN} ${heap} CPU ${CORTEX_M0} OPTIONS --specs=nosys.specs)
endfunction()

# psoc4_bundle(NAME ELF [DESIGN])
#
# As tonebench_bundle, and puts the design file where the board looks for it.
function(psoc4_bundle name elf)
    tonebench_bundle(psoc4 ${name} ${elf})
    set(folder share/tonebench/firmware/psoc4)
    foreach(design IN LISTS ARGN)
        configure_file(${design} ${PROJECT_BINARY_DIR}/${folder}/${name}.design.yaml COPYONLY)
        install(FILES ${design} DESTINATION ${folder} RENAME ${name}.design.yaml)
    endforeach()
endfunction()

set(DE1SOC_SDK ${PROJECT_SOURCE_DIR}/firmware/sdk/de1soc)
file(GLOB DE1SOC_SDK_FILES CONFIGURE_DEPENDS ${DE1SOC_SDK}/*.[chS] ${DE1SOC_SDK}/*.ld)

# de1soc_executable(ELF SOURCES ... [DEFINES ...])
#
# As above, with the DE1-SoC's SDK.
function(de1soc_executable elf)
    cmake_parse_arguments(PARSE_ARGV 1 program "" "" "SOURCES;DEFINES")
    list(TRANSFORM program_DEFINES PREPEND -D)
    list(TRANSFORM program_SOURCES PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ REGEX "^[^/]")
    set(sources ${program_SOURCES} ${DE1SOC_SDK_FILES})
    list(FILTER sources INCLUDE REGEX "\\.[cS]$")
    cmake_path(GET elf FILENAME name)
    add_custom_command(OUTPUT ${elf}
        COMMAND ${ARM_GCC} -mcpu=cortex-a9 -marm -mfpu=vfpv3-d16 -mfloat-abi=hard -std=c11 -O2 -g
            -Wall -Wextra -Wshadow ${program_DEFINES} -I${DE1SOC_SDK} -ffunction-sections
            -Wl,--gc-sections -nostartfiles --specs=nano.specs --specs=nosys.specs
            -T ${DE1SOC_SDK}/de1soc.ld -o ${elf} ${sources} -lm
        DEPENDS ${program_SOURCES} ${DE1SOC_SDK_FILES}
        COMMENT "Building Cortex-A9 program ${name}"
        VERBATIM)
endfunction()

# tonebench_template(BOARD FOLDER FILE...)
#
# Puts files into FOLDER of the project that `tonebench new BOARD` copies.
function(tonebench_template board folder)
    set(destination share/tonebench/sdk/${board}/template/${folder})
    foreach(file IN LISTS ARGN)
        cmake_path(GET file FILENAME name)
        configure_file(${file} ${PROJECT_BINARY_DIR}/${destination}/${name} COPYONLY)
    endforeach()
    install(FILES ${ARGN} DESTINATION ${destination})
endfunction()
