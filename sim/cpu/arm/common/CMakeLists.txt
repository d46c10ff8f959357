pkg_check_modules(Capstone REQUIRED IMPORTED_TARGET capstone)

tonebench_layer(arm_common
    SOURCES
        disassembler.cpp emitter.cpp encoding.cpp soft_float.cpp
        instructions/arithmetic.cpp instructions/dsp.cpp instructions/floating.cpp
        instructions/transfer.cpp tables/thumb.cpp tables/vfp.cpp
    PUBLIC tonebench::engine
    PRIVATE PkgConfig::Capstone)
