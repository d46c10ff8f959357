# avr32_executable(ELF SOURCES ... [LINK_OPTIONS ...])
#
# Adds the rules that make ELF from assembly files, with the project's own tools and with line
# numbers. The STK1000's start-up code is linked first, and `.include` finds the SDK's files.
function(avr32_executable elf)
    cmake_parse_arguments(PARSE_ARGV 1 program "" "" "SOURCES;LINK_OPTIONS")
    set(sdk ${PROJECT_SOURCE_DIR}/firmware/sdk/stk1000)
    cmake_path(GET elf STEM name)
    cmake_path(GET elf PARENT_PATH folder)
    set(objects)
    foreach(source IN ITEMS ${sdk}/start.s ${program_SOURCES})
        cmake_path(ABSOLUTE_PATH source)
        cmake_path(GET source FILENAME file)
        set(object ${CMAKE_CURRENT_BINARY_DIR}/${name}-${file}.o)
        add_custom_command(OUTPUT ${object}
            COMMAND tonebench-avr32-as -g -mpart=ap7000 --fatal-warnings -I ${sdk}
                --MD ${object}.d -o ${object} ${source}
            DEPENDS tonebench-avr32-as ${source}
            DEPFILE ${object}.d
            VERBATIM)
        list(APPEND objects ${object})
    endforeach()
    add_custom_command(OUTPUT ${elf}
        COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
        COMMAND tonebench-avr32-ld ${program_LINK_OPTIONS} -o ${elf} ${objects}
        DEPENDS tonebench-avr32-ld ${objects}
        VERBATIM)
endfunction()

# tonebench_bundle(BOARD NAME ELF)
#
# Makes ELF, however it is built, the bundled firmware NAME. NAME.yaml in the current folder
# describes it. Both go to share/tonebench/firmware/BOARD/, in the build tree and when installed.
function(tonebench_bundle board name elf)
    set(folder share/tonebench/firmware/${board})
    set(copies)
    foreach(original IN ITEMS ${elf} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.yaml)
        cmake_path(GET original EXTENSION LAST_ONLY extension)
        set(copy ${PROJECT_BINARY_DIR}/${folder}/${name}${extension})
        add_custom_command(OUTPUT ${copy}
            COMMAND ${CMAKE_COMMAND} -E copy ${original} ${copy}
            DEPENDS ${original}
            VERBATIM)
        list(APPEND copies ${copy})
    endforeach()
    add_custom_target(firmware_${board}_${name} DEPENDS ${copies})
    add_dependencies(firmware firmware_${board}_${name})
    install(FILES ${copies} DESTINATION ${folder})
endfunction()
