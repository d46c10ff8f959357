find_package(CLI11 REQUIRED)

tonebench_layer(cli
    SOURCES command_line.cpp compare.cpp explanation.cpp list.cpp midi.cpp new.cpp run.cpp
        script.cpp summary.cpp terminal.cpp test.cpp typist.cpp workers.cpp
    PUBLIC tonebench::reports
    PRIVATE tonebench::debug CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
    COMPILE_DEFINITIONS TONEBENCH_VERSION="${PROJECT_VERSION}"
    # It runs once, and optimizing CLI11 would triple its build time.
    COMPILE_OPTIONS -O0)
set_source_files_properties(compare.cpp script.cpp test.cpp workers.cpp PROPERTIES
    COMPILE_OPTIONS -O0)
if(TONEBENCH_GUI)
    target_link_libraries(tonebench_cli PRIVATE tonebench::gui)
    set_source_files_properties(run.cpp PROPERTIES COMPILE_DEFINITIONS TONEBENCH_GUI=1)
else()
    set_source_files_properties(run.cpp PROPERTIES COMPILE_DEFINITIONS TONEBENCH_GUI=0)
endif()

add_executable(tonebench main.cpp)
target_link_libraries(tonebench PRIVATE tonebench::cli tonebench::boards)
install(TARGETS tonebench)
