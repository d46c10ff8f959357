# A second tonebench command, whose only board is the one that docs/adding-a-board.md shows.
set(guide ${PROJECT_SOURCE_DIR}/docs/adding-a-board.md)
set(tiny ${CMAKE_CURRENT_BINARY_DIR}/boards/tiny)
add_custom_command(OUTPUT ${tiny}/tiny.cpp ${tiny}/tiny.h ${tiny}/dac.h ${tiny}/drawing.inc
    COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/manual.py ${guide} .
    COMMAND sh -c [[(printf 'R"svg('; cat "$0".svg; echo ')svg"') > "$0".inc]] ${tiny}/drawing
    DEPENDS ${guide} manual.py
    VERBATIM)
add_executable(tiny_tonebench ${PROJECT_SOURCE_DIR}/cli/main.cpp tiny_registry.cpp ${tiny}/tiny.cpp)
set_target_properties(tiny_tonebench PROPERTIES
    UNITY_BUILD OFF OUTPUT_NAME tonebench RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)
target_compile_options(tiny_tonebench PRIVATE -O0)
target_include_directories(tiny_tonebench PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tiny_tonebench PRIVATE tonebench::boards tonebench::cli tonebench::cortex_m)

add_test(NAME Manual.ExamplesWork COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/examples_test.py)
add_test(NAME Manual.LinksAndReferenceAreRight
    COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/reference_test.py)
set(variables TONEBENCH_BIN=$<TARGET_FILE_DIR:tonebench> TONEBENCH_GUI=$<BOOL:${TONEBENCH_GUI}>
    TONEBENCH_TINY=$<TARGET_FILE_DIR:tiny_tonebench>)
set_tests_properties(Manual.ExamplesWork Manual.LinksAndReferenceAreRight PROPERTIES
    TIMEOUT 1800 ENVIRONMENT "${variables}")
