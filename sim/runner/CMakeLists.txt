find_package(nlohmann_json REQUIRED)

tonebench_layer(runner
    SOURCES add_ons.cpp board_choice.cpp cause_finder.cpp firmware.cpp hardware.cpp history.cpp
        input_log.cpp inputs.cpp insight.cpp jack.cpp live_simulation.cpp messages.cpp programming.cpp
        replay.cpp report.cpp run_options.cpp simulation.cpp simulation_parts.cpp simulation_past.cpp
        soft_cores.cpp sound_hints.cpp
    PUBLIC tonebench::analysis tonebench::audio tonebench::formats tonebench::kernel tonebench::profile
        Threads::Threads
    PRIVATE tonebench::rtl nlohmann_json::nlohmann_json)
