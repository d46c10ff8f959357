pkg_check_modules(Capstone REQUIRED IMPORTED_TARGET capstone)

tonebench_layer(arm_common
    SOURCES
        disassembler.cpp emitter.cpp encoding.cpp semihosting.cpp soft_float.cpp
        instructions/arithmetic.cpp instructions/doubles.cpp instructions/dsp.cpp
        instructions/floating.cpp instructions/transfer.cpp
        tables/arm.cpp tables/thumb.cpp tables/vfp.cpp
    PUBLIC tonebench::engine
    PRIVATE PkgConfig::Capstone)
