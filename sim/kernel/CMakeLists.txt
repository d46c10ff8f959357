tonebench_layer(kernel
    SOURCES bus.cpp clock.cpp diagnostics.cpp page_block.cpp peripheral.cpp pin.cpp
        saved_pages.cpp saved_state.cpp scheduler.cpp system.cpp
    PUBLIC fmt::fmt)
