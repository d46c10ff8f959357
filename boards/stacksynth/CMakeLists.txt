tonebench_layer(board_stacksynth
    SOURCES key_matrix.cpp mixer.cpp module.cpp relay.cpp stack.cpp stacksynth.cpp
    PUBLIC tonebench::runner
    PRIVATE tonebench::stm32_chip)
tonebench_embed_drawing(tonebench_board_stacksynth)
