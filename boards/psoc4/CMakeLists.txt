tonebench_layer(board_psoc4
    SOURCES design_file.cpp images.cpp psoc4.cpp
    PUBLIC tonebench::runner tonebench::psoc4
    PRIVATE tonebench::psoc4_chip tonebench::psoc4_twins tonebench::parts)
tonebench_embed_drawing(tonebench_board_psoc4)
