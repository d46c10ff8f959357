tonebench_layer(parts
    SOURCES can_bus.cpp i2c_bus.cpp led.cpp pcal6408.cpp push_switch.cpp ssd1305.cpp
    PUBLIC tonebench::kernel)
