tonebench_test(analysis
    SOURCES analysis_test.cpp expression_test.cpp fifo_and_clipping_test.cpp scope_test.cpp series_test.cpp
    LINK tonebench::analysis tonebench::test_support)
