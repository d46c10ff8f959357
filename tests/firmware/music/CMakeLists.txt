tonebench_layer(test_listener
    SOURCES listener.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::boards)

tonebench_test(music SOURCES music_test.cpp LINK tonebench::test_listener)
add_dependencies(music_tests firmware)
