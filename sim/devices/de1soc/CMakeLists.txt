tonebench_layer(de1soc
    SOURCES audio_port.cpp countdown.cpp font.cpp gic.cpp global_timer.cpp jtag_uart.cpp
        parallel_port.cpp peripherals.cpp ps2_keyboard.cpp ps2_port.cpp scan_codes.cpp
        system_blocks.cpp timers.cpp unit.cpp video.cpp
    PUBLIC tonebench::device_common)
