tonebench_layer(analysis
    SOURCES series.cpp
    PUBLIC tonebench::kernel tonebench::formats)
