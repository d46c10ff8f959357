tonebench_layer(cortex_m
    SOURCES
        core.cpp cpu.cpp debug_blocks.cpp emitter.cpp exceptions.cpp faults.cpp flash_reader.cpp
        memory_access.cpp nvic.cpp special_registers.cpp system_control.cpp
        systick.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::arm_common)
