pkg_check_modules(nettle REQUIRED IMPORTED_TARGET nettle)

tonebench_layer(reports
    SOURCES comparison.cpp html.cpp html_graphs.cpp html_page.cpp html_report.cpp markup.cpp
        perfetto_trace.cpp sound_tape.cpp test_results.cpp trace_event_writer.cpp
    PUBLIC tonebench::scenario
    PRIVATE PkgConfig::nettle)
target_compile_options(tonebench_reports PRIVATE -O1)

# The page's style and script become string literals.
foreach(part IN ITEMS page.css page.js)
    file(READ ${part} text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part})
    file(CONFIGURE OUTPUT ${part}.inc CONTENT "R\"page(@text@)page\"\n" @ONLY)
endforeach()
target_include_directories(tonebench_reports PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
