find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)
pkg_check_modules(RTMIDI REQUIRED IMPORTED_TARGET rtmidi)
pkg_check_modules(XCB REQUIRED IMPORTED_TARGET xcb)

tonebench_layer(gui
    SOURCES
        banner.cpp
        board_panel.cpp
        board_panel_input.cpp
        board_panel_keys.cpp
        board_parts.cpp
        canvas.cpp
        causes_page.cpp
        code_pane.cpp
        code_view.cpp
        control_walk.cpp
        dialogs.cpp
        display.cpp
        exports.cpp
        file_watch.cpp
        firmware_card.cpp
        flame_graph.cpp
        focus.cpp
        form_dialog.cpp
        guide.cpp
        icons.cpp
        inspectors.cpp
        launch.cpp
        look.cpp
        loss_mark.cpp
        main_window.cpp
        main_window_exports.cpp
        main_window_files.cpp
        main_window_menus.cpp
        midi_controls.cpp
        midi_keys.cpp
        midi_ports.cpp
        picture.cpp
        pin_screen.cpp
        pin_sweep.cpp
        plot.cpp
        preferences.cpp
        processor_page.cpp
        processor_view.cpp
        profile_page.cpp
        profile_table.cpp
        run_controls.cpp
        scope_page.cpp
        serial_console.cpp
        share_bar.cpp
        slack_histogram_view.cpp
        sound_controls.cpp
        sound_view.cpp
        splitter.cpp
        start_page.cpp
        statistics_view.cpp
        status_line.cpp
        table.cpp
        tasks_page.cpp
        theme.cpp
        time_window.cpp
        timeline.cpp
        timeline_painter.cpp
        timeline_rows.cpp
        timing_graphs.cpp
        timing_page.cpp
        units.cpp
        verdict.cpp
        verilog_build.cpp
        widgets.cpp
        workbench.cpp
    PUBLIC tonebench::debug tonebench::runner
    PRIVATE tonebench::reports tonebench::scenario Qt6::Widgets Qt6::Svg PkgConfig::RTMIDI PkgConfig::XCB)
target_compile_definitions(tonebench_gui PUBLIC QT_NO_KEYWORDS)
