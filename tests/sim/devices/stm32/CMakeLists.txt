tonebench_test(stm32
    SOURCES serial_test.cpp system_and_audio_test.cpp
    LINK tonebench::stm32)
