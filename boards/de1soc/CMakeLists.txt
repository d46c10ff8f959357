tonebench_layer(board_de1soc
    SOURCES de1soc.cpp layout.cpp program.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::cortex_a9 tonebench::de1soc tonebench::parts)
tonebench_embed_drawing(tonebench_board_de1soc)
