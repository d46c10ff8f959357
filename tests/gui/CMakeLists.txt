if(NOT TONEBENCH_GUI)
    return()
endif()
find_package(Qt6 REQUIRED COMPONENTS Test Widgets)
pkg_check_modules(XCB REQUIRED IMPORTED_TARGET xcb)

tonebench_layer(offscreen SOURCES offscreen.cpp PUBLIC tonebench::gui Qt6::Test Qt6::Widgets GTest::gtest)

tonebench_test(gui
    SOURCES board_panel_test.cpp everyday_test.cpp main_window_test.cpp newcomer_test.cpp parts_test.cpp
        workbench_test.cpp
    LINK tonebench::offscreen tonebench::avr32_builder tonebench::boards tonebench::test_support)

tonebench_test(end_to_end
    SOURCES end_to_end_test.cpp
    LINK tonebench::audio tonebench::board_stk1000 tonebench::test_support Qt6::Gui PkgConfig::XCB)
target_compile_definitions(end_to_end_tests PRIVATE TONEBENCH_PROGRAM="$<TARGET_FILE:tonebench>")

# Both run the bundled demo.
add_dependencies(gui_tests firmware)
add_dependencies(end_to_end_tests firmware tonebench)
