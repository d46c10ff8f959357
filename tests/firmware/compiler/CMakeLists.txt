tonebench_test(compiler
    SOURCES compiler_test.cpp torture_test.cpp
    LINK tonebench::formats tonebench::test_support)
target_compile_definitions(compiler_tests PRIVATE
    PROGRAM_FOLDER="$<TARGET_FILE_DIR:tonebench>"
    SOURCE_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
    BUILD_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")
add_dependencies(compiler_tests tonebench tonebench-avr32-cc stk1000_sdk)
