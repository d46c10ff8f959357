tonebench_layer(profile
    SOURCES results.cpp rtos.cpp
    PUBLIC tonebench::analysis tonebench::formats tonebench::kernel)
