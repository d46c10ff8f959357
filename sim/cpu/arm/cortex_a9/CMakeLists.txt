tonebench_layer(cortex_a9
    SOURCES
        coprocessor.cpp core.cpp emitter.cpp exceptions.cpp inspection.cpp level2.cpp
        memory_access.cpp mmu.cpp modes.cpp performance_monitor.cpp system_instructions.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::arm_common)
