find_package(CLI11 REQUIRED)

tonebench_layer(cli
    SOURCES command_line.cpp compare.cpp explanation.cpp list.cpp midi.cpp new.cpp run.cpp
        script.cpp summary.cpp terminal.cpp test.cpp typist.cpp workers.cpp
    PUBLIC tonebench::reports
    PRIVATE tonebench::debug CLI11::CLI11)
target_compile_definitions(tonebench_cli PRIVATE
    TONEBENCH_VERSION="${PROJECT_VERSION}" TONEBENCH_GUI=$<BOOL:${TONEBENCH_GUI}>)
# It runs once, and optimizing CLI11 would triple its build time.
target_compile_options(tonebench_cli PRIVATE -O0)
if(TONEBENCH_GUI)
    target_link_libraries(tonebench_cli PRIVATE tonebench::gui)
endif()

add_executable(tonebench main.cpp)
# The first copy of a template serves the whole program, and those of the boards are optimized.
target_link_libraries(tonebench PRIVATE tonebench::boards tonebench::cli)
install(TARGETS tonebench)
