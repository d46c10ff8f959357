tonebench_layer(psoc4_twins
    SOURCES twins.cpp
    PUBLIC tonebench::psoc4 tonebench::rtl)
