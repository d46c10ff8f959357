find_package(nlohmann_json REQUIRED)

tonebench_test(cli
    SOURCES command_test.cpp
    LINK tonebench::avr32_builder tonebench::formats tonebench::test_support
        nlohmann_json::nlohmann_json)
target_compile_definitions(cli_tests PRIVATE
    TONEBENCH_PROGRAM="$<TARGET_FILE:tonebench>" TONEBENCH_GUI=$<BOOL:${TONEBENCH_GUI}>)
add_dependencies(cli_tests tonebench firmware)

add_test(NAME MidiCommand.ConvertsAScore
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/midi_test.py $<TARGET_FILE:tonebench>
        ${PROJECT_SOURCE_DIR}/firmware/tunes/score_to_midi.py ${CMAKE_C_COMPILER})

foreach(test IN ITEMS scenario.Expectations scenario.BadFiles scenario.Suites reports.Page
        reports.Trace reports.Compare limits.Limits outputs.Outputs saved_files.SavedFiles
        saved_files.SavedVerilog)
    string(REPLACE "." ";" parts ${test})
    list(POP_FRONT parts file suite)
    add_test(NAME Command.${suite}
        COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${file}_test.py ${suite})
    set_tests_properties(Command.${suite} PROPERTIES
        TIMEOUT 600 ENVIRONMENT TONEBENCH_BIN=$<TARGET_FILE_DIR:tonebench>)
endforeach()
