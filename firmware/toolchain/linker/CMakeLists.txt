tonebench_layer(avr32_linker
    SOURCES garbage.cpp layout.cpp link_map.cpp linker.cpp program.cpp relocate.cpp
    PUBLIC tonebench::avr32_object)
