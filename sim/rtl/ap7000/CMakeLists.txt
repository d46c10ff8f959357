tonebench_layer(ap7000_twins
    SOURCES twins.cpp
    PUBLIC tonebench::ap7000 tonebench::rtl)
