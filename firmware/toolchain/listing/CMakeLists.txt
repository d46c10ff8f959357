tonebench_layer(avr32_listing
    SOURCES code_listing.cpp tables.cpp
    PUBLIC tonebench::avr32_object)
