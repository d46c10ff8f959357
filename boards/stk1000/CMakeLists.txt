tonebench_layer(board_stk1000
    SOURCES cabling.cpp stk1000.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::ap7000_chip tonebench::ap7000_twins tonebench::parts)
tonebench_embed_drawing(tonebench_board_stk1000)
