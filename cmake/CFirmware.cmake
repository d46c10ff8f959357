set(AVR32_TOOLS tonebench-avr32-cc tonebench-avr32-as tonebench-avr32-ld)
set(STK1000_SDK ${PROJECT_BINARY_DIR}/share/tonebench/sdk/stk1000)
set(STK1000_LIBRARIES crt0.o libc.a libm.a libgcc.a libavr32b-interrupts.a)
list(TRANSFORM STK1000_LIBRARIES PREPEND ${STK1000_SDK}/lib/)

# avr32_c_executable(ELF SOURCES ... [OPTIMIZE LEVEL] [DEFINES ...] [INCLUDES ...] [OPTIONS ...]
#                    [DEPENDS ...])
#
# Adds the rules that make ELF from C and assembly with the project's own compiler and SDK. LEVEL is
# 0, 1, 2 (the default), 3 or s. Included headers are tracked; list generated ones under DEPENDS.
function(avr32_c_executable elf)
    cmake_parse_arguments(PARSE_ARGV 1 program "" "OPTIMIZE" "SOURCES;DEFINES;INCLUDES;OPTIONS;DEPENDS")
    if(NOT DEFINED program_OPTIMIZE)
        set(program_OPTIMIZE 2)
    endif()
    set(options -std=c11 -O${program_OPTIMIZE} -g -Wall -Wextra)
    foreach(folder IN LISTS program_INCLUDES)
        cmake_path(ABSOLUTE_PATH folder)
        list(APPEND options -I${folder})
    endforeach()
    list(TRANSFORM program_DEFINES PREPEND -D)

    cmake_path(GET elf STEM name)
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${name}.dir)
    set(objects)
    foreach(source IN LISTS program_SOURCES)
        cmake_path(ABSOLUTE_PATH source)
        cmake_path(GET source FILENAME file)
        set(object ${CMAKE_CURRENT_BINARY_DIR}/${name}.dir/${file}.o)
        add_custom_command(OUTPUT ${object}
            COMMAND tonebench-avr32-cc ${options} ${program_DEFINES} ${program_OPTIONS}
                -MD -MF ${object}.d -c -o ${object} ${source}
            DEPENDS ${AVR32_TOOLS} ${source} ${program_DEPENDS}
            DEPFILE ${object}.d
            COMMENT "Building AVR32 object ${name}/${file}.o"
            VERBATIM)
        list(APPEND objects ${object})
    endforeach()
    add_custom_command(OUTPUT ${elf}
        COMMAND tonebench-avr32-cc -o ${elf} ${objects} -lavr32b-interrupts -lm
        DEPENDS ${AVR32_TOOLS} stk1000_sdk ${STK1000_LIBRARIES} ${objects}
        COMMENT "Linking AVR32 program ${name}.elf"
        VERBATIM)
endfunction()

# tonebench_c_firmware(NAME SOURCES ... [the other options of avr32_c_executable])
#
# Builds the bundled STK1000 firmware NAME, which NAME.yaml in the current folder describes.
function(tonebench_c_firmware name)
    avr32_c_executable(${CMAKE_CURRENT_BINARY_DIR}/${name}.elf ${ARGN})
    tonebench_bundle(stk1000 ${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.elf)
endfunction()
