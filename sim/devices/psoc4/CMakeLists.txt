tonebench_layer(psoc4
    SOURCES pwm_circuit.cpp
    PUBLIC tonebench::device_common)
