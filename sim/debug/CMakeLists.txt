tonebench_layer(debug
    SOURCES
        call_stack.cpp code_frames.cpp debugger.cpp gdb_packets.cpp gdb_queries.cpp gdb_server.cpp
        gdb_session.cpp gdb_target.cpp listing.cpp past.cpp peripheral_registers.cpp places.cpp
        program.cpp shadow.cpp stepper.cpp variables.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::arm_common tonebench::avr32_isa)
