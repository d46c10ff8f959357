tonebench_layer(avr32_core
    SOURCES
        core.cpp cpu.cpp debugger_calls.cpp emitter.cpp exceptions.cpp memory_access.cpp
        memory_timing.cpp mmu.cpp pipeline.cpp system_registers.cpp
        instructions/arithmetic.cpp instructions/behaviours.cpp instructions/control.cpp
        instructions/flow.cpp instructions/logic.cpp instructions/multiply.cpp
        instructions/saturate.cpp instructions/simd.cpp instructions/transfer.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::engine tonebench::avr32_isa)
