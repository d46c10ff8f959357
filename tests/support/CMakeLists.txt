tonebench_layer(test_support
    SOURCES pulse_sink.cpp scratch_folder.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::formats Threads::Threads)
