tonebench_test(stm32
    SOURCES serial_test.cpp system_and_audio_test.cpp
    LINK tonebench::stm32 tonebench::test_support)
