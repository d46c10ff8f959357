# Lays the SDK out in share/tonebench/sdk/stk1000, where the compiler looks for it.

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
set(sdk ${STK1000_SDK})
file(MAKE_DIRECTORY ${sdk}/lib)

# Leaves unchanged files alone, so that configuring again rebuilds nothing.
function(sdk_copy from to)
    foreach(file IN LISTS ARGN)
        cmake_path(GET file PARENT_PATH folder)
        file(MAKE_DIRECTORY ${to}/${folder})
        file(COPY_FILE ${from}/${file} ${to}/${file} ONLY_IF_DIFFERENT)
    endforeach()
endfunction()

# sdk_compile(LIST SOURCES ... [OPTIONS ...] [DEPENDS ...])
#
# Appends an object for each source to LIST. Starting the compiler takes longer than most of these
# files do, so each run takes a batch.
function(sdk_compile list)
    cmake_parse_arguments(PARSE_ARGV 1 unit "" "" "SOURCES;OPTIONS;DEPENDS")
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/${list})
    file(MAKE_DIRECTORY ${folder})
    list(TRANSFORM unit_SOURCES PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ REGEX "^[^/]")
    while(unit_SOURCES)
        list(SUBLIST unit_SOURCES 0 40 batch)
        list(REMOVE_ITEM unit_SOURCES ${batch})
        list(TRANSFORM batch REPLACE "^.*/(.+)\\.[cS]$" "${folder}/\\1.o" OUTPUT_VARIABLE objects)
        list(LENGTH batch count)
        add_custom_command(OUTPUT ${objects}
            COMMAND tonebench-avr32-cc -std=gnu11 ${unit_OPTIONS} -c ${batch}
            WORKING_DIRECTORY ${folder}
            DEPENDS ${AVR32_TOOLS} ${batch} ${unit_DEPENDS}
            COMMENT "Building ${count} of the STK1000's ${list} objects"
            VERBATIM)
        list(APPEND ${list} ${objects})
    endwhile()
    set(${list} ${${list}} PARENT_SCOPE)
endfunction()

# Our linker needs no index, so the host's archiver will do.
function(sdk_library name)
    add_custom_command(OUTPUT ${sdk}/lib/lib${name}.a
        COMMAND ${CMAKE_COMMAND} -E rm -f ${sdk}/lib/lib${name}.a
        COMMAND ${CMAKE_AR} qcS ${sdk}/lib/lib${name}.a ${ARGN}
        DEPENDS ${ARGN}
        COMMENT "Archiving AVR32 library lib${name}.a"
        VERBATIM)
endfunction()

file(GLOB_RECURSE own_headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/include include/*)
foreach(header IN LISTS own_headers)
    configure_file(include/${header} ${sdk}/include/${header} COPYONLY)
endforeach()

set(generated ${CMAKE_CURRENT_BINARY_DIR}/avr32)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    chip/make_headers.py chip/chip.txt chip/registers.txt)
execute_process(COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/chip/make_headers.py ${generated}
    COMMAND_ERROR_IS_FATAL ANY)
file(GLOB chip_headers RELATIVE ${generated} ${generated}/*.h)
sdk_copy(${generated} ${sdk}/include/avr32 ${chip_headers})

include(newlib.cmake)

file(GLOB_RECURSE shared_files CONFIGURE_DEPENDS *.h *.inc chip/*.txt)
set(own OPTIONS -O2 -g -Wall DEPENDS ${shared_files})
file(GLOB helper_sources CONFIGURE_DEPENDS helpers/*.[cS])
sdk_compile(helpers SOURCES ${helper_sources} ${own})
sdk_compile(interrupts SOURCES interrupts/interrupts.c interrupts/vectors.S ${own})
sdk_compile(libc ${own} SOURCES
    runtime/constructors.c runtime/debugger_call.S runtime/memcpy.S runtime/setjmp.S
    runtime/strcmp.S runtime/system_calls.c)
sdk_compile(start SOURCES runtime/crt0.S ${own})
add_custom_command(OUTPUT ${sdk}/lib/crt0.o
    COMMAND ${CMAKE_COMMAND} -E copy ${start} ${sdk}/lib/crt0.o
    DEPENDS ${start}
    VERBATIM)

sdk_library(gcc ${helpers})
sdk_library(avr32b-interrupts ${interrupts})
# Atmel's first tools had the interrupt functions in the C library, so older programs name no other.
# As in any build of newlib, it also holds the little mathematics that it needs itself.
set(needed ${libm})
list(FILTER needed INCLUDE REGEX
    "/sf?_(copysign|finite|fpclassify|frexp|isinf.?|isnan.?|ldexp|modf|nan|scalbn)\\.o$")
sdk_library(c ${libc} ${interrupts} ${needed})
sdk_library(m ${libm})
add_custom_target(stk1000_sdk ALL DEPENDS ${STK1000_LIBRARIES})

file(GLOB template CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} template/*)
foreach(file IN LISTS template ITEMS toolchain.cmake)
    configure_file(${file} ${sdk}/${file} COPYONLY)
endforeach()
install(DIRECTORY ${sdk}/ DESTINATION share/tonebench/sdk/stk1000)
