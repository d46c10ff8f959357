tonebench_layer(ap7000
    SOURCES abdac.cpp bus_timing.cpp clock_tree.cpp eic.cpp intc.cpp
        memory_controllers.cpp peripherals.cpp pio.cpp power_manager.cpp rtc.cpp
        timer_block.cpp timer_channel.cpp usart.cpp watchdog.cpp
    PUBLIC tonebench::device_common)
add_subdirectory(chip)
