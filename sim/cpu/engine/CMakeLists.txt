tonebench_layer(engine
    SOURCES builder.cpp code_map.cpp core.cpp debug_unit.cpp idle_detector.cpp interpreter.cpp
        profile_unit.cpp
    PUBLIC tonebench::kernel)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    find_package(asmjit REQUIRED)
    target_sources(tonebench_engine PRIVATE
        x64/access_compiler.cpp x64/block_compiler.cpp x64/block_plan.cpp x64/code_space.cpp
        x64/runtime.cpp x64/translator.cpp x64/value_compiler.cpp)
    target_link_libraries(tonebench_engine PRIVATE asmjit::asmjit)
endif()
