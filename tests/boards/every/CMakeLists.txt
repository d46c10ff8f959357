tonebench_test(every_board
    SOURCES rewind_test.cpp
    LINK tonebench::boards tonebench::test_support)
add_dependencies(every_board_tests firmware)

add_test(NAME Waveforms.AreReadByGtkWaveAndAgreeWithTheReport
    COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/waveform_test.py $<TARGET_FILE:tonebench>)
