pkg_check_modules(elfutils REQUIRED IMPORTED_TARGET libelf libdw)

tonebench_layer(debug
    SOURCES
        call_stack.cpp code_frames.cpp debugger.cpp gdb_packets.cpp
        gdb_queries.cpp gdb_server.cpp gdb_session.cpp gdb_target.cpp inspection.cpp past.cpp
        program.cpp shadow.cpp stepper.cpp variables.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::arm_common tonebench::avr32_isa tonebench::profile PkgConfig::elfutils)
