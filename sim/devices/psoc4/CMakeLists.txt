tonebench_layer(psoc4
    SOURCES absent_blocks.cpp audio_pins.cpp clocks.cpp cpuss.cpp deadlines.cpp fabric.cpp
        generator.cpp gpio.cpp peripherals.cpp pwm_circuit.cpp scb.cpp tcpwm.cpp udb.cpp
        udb_pwm.cpp watchdog.cpp
    PUBLIC tonebench::device_common)
add_subdirectory(chip)
