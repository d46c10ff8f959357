add_test(NAME BusyFirmware.PlaysItsToneOnTimeAndIsNeverIdle
    COMMAND tonebench test ${CMAKE_CURRENT_SOURCE_DIR}/busy.yaml
        --firmware ${PROJECT_BINARY_DIR}/bench/busy.elf)
