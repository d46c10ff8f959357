# Adds each folder that has a CMakeLists.txt, looking deeper into those that have none.
function(tonebench_add_folders)
    foreach(folder IN LISTS ARGN)
        cmake_path(ABSOLUTE_PATH folder)
        if(EXISTS ${folder}/CMakeLists.txt)
            add_subdirectory(${folder})
        elseif(IS_DIRECTORY ${folder})
            file(GLOB children CONFIGURE_DEPENDS LIST_DIRECTORIES true ${folder}/*)
            tonebench_add_folders(${children})
        endif()
    endforeach()
endfunction()

# Makes a library part of the installed CMake package, as tonebench::NAME.
function(tonebench_export target name)
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
    target_compile_features(${target} INTERFACE cxx_std_20)
    install(TARGETS ${target} EXPORT tonebench
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/tonebench COMPONENT Library
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tonebench)
endfunction()

# Spends the compiler's time where a run spends its own.
function(tonebench_tune_build target folder)
    # A sample's way leads through many small functions of these layers. Their objects hold plain
    # code too, so that only the command pays for the slow link. GCC's own budget for inlining
    # runs out long before it reaches them all.
    if(TONEBENCH_LTO AND folder MATCHES "^(sim/(kernel|cpu|devices|analysis|audio)|boards/)")
        target_compile_options(${target} PRIVATE -flto -ffat-lto-objects
            --param=inline-unit-growth=300 --param=max-inline-insns-auto=50)
        target_link_options(${target} INTERFACE
            $<IF:$<STREQUAL:$<TARGET_PROPERTY:NAME>,tonebench>,-flto=auto,-fno-lto>)
    endif()
    if(TONEBENCH_UNITY AND folder MATCHES "^(gui|firmware|tests|sim/(debug|formats))")
        target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
    endif()
    # A chip's peripherals use the same register names, so they cannot share a batch. They share
    # the reading of their headers instead.
    if(TONEBENCH_UNITY AND folder MATCHES "^sim/devices/[^/]+$"
            AND NOT folder MATCHES "(common|parts)$")
        set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
        target_precompile_headers(${target} PRIVATE <algorithm> <cmath> <fmt/format.h>
            <sim/kernel/peripheral.h> <sim/kernel/system.h>)
    endif()
endfunction()

# tonebench_layer(NAME SOURCES ... [PUBLIC ...] [PRIVATE ...])
#
# Makes the current folder the library tonebench::NAME. Headers are included by their path from the
# project's root, but through a tree that holds this folder alone: an include of a layer that is not
# linked fails to compile.
function(tonebench_layer name)
    cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;PUBLIC;PRIVATE")
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
    set(root ${PROJECT_BINARY_DIR}/include/${name})
    cmake_path(GET folder PARENT_PATH parent)
    file(MAKE_DIRECTORY ${root}/${parent})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${folder} SYMBOLIC)

    add_library(tonebench_${name} STATIC ${layer_SOURCES})
    add_library(tonebench::${name} ALIAS tonebench_${name})
    target_include_directories(tonebench_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
    target_link_libraries(tonebench_${name} PUBLIC ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
    if(folder MATCHES "^(sim|boards)")
        tonebench_export(tonebench_${name} ${name})
    endif()
    tonebench_tune_build(tonebench_${name} ${folder})
endfunction()

# tonebench_test(NAME SOURCES ... LINK ...)
#
# Makes the GoogleTest program NAME_tests. Suites whose names start with "Long" run only under
# `scripts/test --long`.
function(tonebench_test name)
    cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LINK")
    add_executable(${name}_tests ${test_SOURCES})
    set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-bin)
    # Test bodies gain nothing from optimization, and it doubles their build time.
    target_compile_options(${name}_tests PRIVATE -O0)
    target_link_libraries(${name}_tests PRIVATE ${test_LINK} GTest::gmock GTest::gtest_main)
    gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
endfunction()
