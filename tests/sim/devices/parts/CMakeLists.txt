tonebench_test(parts
    SOURCES parts_test.cpp
    LINK tonebench::parts)
