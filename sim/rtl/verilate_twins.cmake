# cmake -DVERILATOR=... -DTWINS="a;b" -P verilate_twins.cmake
#
# Lints and translates each twin, and joins all the code in twins.cpp in the current folder, so that
# Verilator's headers are compiled once.
set(here ${CMAKE_CURRENT_LIST_DIR})
set(code "#include \"sim/rtl/support/generated.h\"\n#include \"sim/rtl/twin.h\"\n")
set(choices)
foreach(twin IN LISTS TWINS)
    file(REMOVE_RECURSE generated/${twin})
    file(MAKE_DIRECTORY generated/${twin})
    execute_process(COMMAND_ERROR_IS_FATAL ANY
        COMMAND ${VERILATOR} -f ${here}/support/options.f -Wall --prefix V${twin}
            --Mdir generated/${twin} -y ${here}/twins ${here}/support/signals.vlt ${twin}.v)
    file(GLOB sources RELATIVE ${CMAKE_CURRENT_BINARY_DIR} generated/${twin}/*.cpp)
    list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
    string(APPEND code ${sources})
    string(APPEND choices "
    if (name == \"${twin}\")
        return [] {
            auto design = std::make_unique<Bridge<V${twin}, V${twin}___024root___eval>>();
            design->addState(design->symbols().TOP, V${twin}___024root___ctor_var_reset);
            return design;
        };")
endforeach()
file(WRITE twins.cpp "${code}
tonebench::rtl::Blueprint tonebench::rtl::builtTwin(std::string_view name) {${choices}
    throw std::logic_error(\"there is no such twin\");
}
")
