file(READ drawing.svg drawing)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS drawing.svg)
file(CONFIGURE OUTPUT drawing.inc CONTENT "R\"svg(@drawing@)svg\"\n" @ONLY)

tonebench_layer(board_stk1000
    SOURCES cabling.cpp stk1000.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::ap7000_chip tonebench::parts)
target_include_directories(tonebench_board_stk1000 PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
