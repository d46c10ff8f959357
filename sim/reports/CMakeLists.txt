tonebench_layer(reports
    SOURCES markup.cpp test_results.cpp
    PUBLIC tonebench::scenario)
target_compile_options(tonebench_reports PRIVATE -O1)
