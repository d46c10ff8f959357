tonebench_layer(ap7000
    SOURCES abdac.cpp block.cpp bus_timing.cpp clock_tree.cpp eic.cpp intc.cpp
        memory_controllers.cpp peripherals.cpp pio.cpp power_manager.cpp register_table.cpp rtc.cpp
        timer_block.cpp timer_channel.cpp unmodelled_block.cpp usart.cpp watchdog.cpp
    PUBLIC tonebench::kernel)
add_subdirectory(chip)
