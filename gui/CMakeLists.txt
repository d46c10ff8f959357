find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)
pkg_check_modules(XCB REQUIRED IMPORTED_TARGET xcb)

tonebench_layer(gui
    SOURCES
        banner.cpp
        board_panel.cpp
        board_panel_input.cpp
        board_parts.cpp
        dialogs.cpp
        display.cpp
        firmware_card.cpp
        form_dialog.cpp
        icons.cpp
        launch.cpp
        loss_mark.cpp
        main_window.cpp
        main_window_menus.cpp
        picture.cpp
        plot.cpp
        preferences.cpp
        processor_view.cpp
        serial_console.cpp
        sound_controls.cpp
        sound_view.cpp
        statistics_view.cpp
        status_line.cpp
        theme.cpp
        time_window.cpp
        timeline.cpp
        timeline_painter.cpp
        timing_graphs.cpp
        timing_page.cpp
        units.cpp
        verdict.cpp
        widgets.cpp
        workbench.cpp
    PUBLIC tonebench::runner
    PRIVATE Qt6::Widgets Qt6::Svg PkgConfig::XCB)
target_compile_definitions(tonebench_gui PRIVATE QT_NO_KEYWORDS)
