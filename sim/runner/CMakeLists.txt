tonebench_layer(runner
    SOURCES run_options.cpp
    PUBLIC tonebench::analysis tonebench::formats tonebench::kernel tonebench::audio Threads::Threads)
