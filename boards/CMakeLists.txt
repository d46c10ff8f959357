# Lets a board include its drawing.svg as a string, from "drawing.inc".
function(tonebench_embed_drawing target)
    file(READ drawing.svg drawing)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS drawing.svg)
    file(CONFIGURE OUTPUT drawing.inc CONTENT "R\"svg(@drawing@)svg\"\n" @ONLY)
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

# Each folder here is a board. Its CMakeLists.txt makes the layer board_NAME, and its NAME.h
# declares `BoardInfo tonebench::NAME::describe()`.
file(GLOB board_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(file IN LISTS board_files)
    cmake_path(GET file PARENT_PATH board)
    add_subdirectory(${board})
    list(APPEND board_layers tonebench::board_${board})
    string(APPEND board_includes "#include \"boards/${board}/${board}.h\"\n")
    string(APPEND board_descriptions "${board}::describe(), ")
endforeach()
configure_file(registry.cpp.in registry.cpp @ONLY)

tonebench_layer(boards
    SOURCES ${CMAKE_CURRENT_BINARY_DIR}/registry.cpp
    PUBLIC tonebench::runner
    PRIVATE ${board_layers})
