find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(nettle REQUIRED IMPORTED_TARGET nettle)

tonebench_layer(scenario
    SOURCES budget_checks.cpp check.cpp corpus.cpp display_checks.cpp examiner.cpp input_files.cpp
        midi_input.cpp panel_checks.cpp png_file.cpp range.cpp recording.cpp report_values.cpp
        run_checks.cpp scenario.cpp sound_checks.cpp staging.cpp steps.cpp suite.cpp
        text_match.cpp
    PUBLIC tonebench::runner
    PRIVATE nlohmann_json::nlohmann_json PkgConfig::nettle PNG::PNG)
# Only the checks on sound and pictures run often, and the rest builds in half the time.
target_compile_options(tonebench_scenario PRIVATE -O0)
set_source_files_properties(display_checks.cpp sound_checks.cpp PROPERTIES COMPILE_OPTIONS -O1)
