tonebench_layer(device_common
    SOURCES block.cpp register_table.cpp unmodelled_block.cpp
    PUBLIC tonebench::kernel)
