tonebench_test(audio
    SOURCES live_output_test.cpp rendering_test.cpp
    LINK tonebench::audio tonebench::formats tonebench::test_support)
