tonebench_layer(profile
    SOURCES call_tree.cpp clock_check.cpp clock_watch.cpp code_names.cpp estimator.cpp evidence.cpp
        figures.cpp inlining.cpp loss_groups.cpp profiler.cpp results.cpp task_table.cpp timeline.cpp
        triage.cpp wording.cpp
    PUBLIC tonebench::analysis tonebench::formats tonebench::kernel)
