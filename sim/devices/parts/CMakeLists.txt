tonebench_layer(parts
    SOURCES led.cpp push_switch.cpp
    PUBLIC tonebench::kernel)
