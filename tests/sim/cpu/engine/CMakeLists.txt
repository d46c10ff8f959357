tonebench_test(engine SOURCES engine_test.cpp LINK tonebench::engine)
