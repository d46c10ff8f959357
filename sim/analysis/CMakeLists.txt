tonebench_layer(analysis
    SOURCES analysis.cpp clipping.cpp cpu_activity.cpp csv_export.cpp deadlines.cpp expression.cpp
        rtos.cpp sample_log.cpp scope.cpp series.cpp task_activity.cpp vcd_writer.cpp
    PUBLIC tonebench::kernel tonebench::formats)
