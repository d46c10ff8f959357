# Each score becomes a MIDI file, which `tonebench midi` turns into C.

set(outputs tune.h)
add_custom_command(OUTPUT tune.h COMMAND tonebench midi --types -o tune.h DEPENDS tonebench VERBATIM)

function(convert_tune name midi)
    add_custom_command(OUTPUT ${name}.c
        COMMAND tonebench midi ${midi} --name ${name} ${ARGN} -o ${name}.c
        DEPENDS tonebench ${CMAKE_CURRENT_BINARY_DIR}/${midi}
        VERBATIM)
    set(outputs ${outputs} ${name}.c PARENT_SCOPE)
endfunction()

find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(script ${CMAKE_CURRENT_SOURCE_DIR}/score_to_midi.py)
file(GLOB scores CONFIGURE_DEPENDS *.score)
foreach(score IN LISTS scores)
    cmake_path(GET score STEM name)
    add_custom_command(OUTPUT ${name}.mid
        COMMAND Python3::Interpreter ${script} ${score} ${name}.mid
        DEPENDS ${script} ${score}
        VERBATIM)
    convert_tune(${name} ${name}.mid)
endforeach()

# A sound effect: the prelude's first bar, four times as fast and an octave up.
convert_tune(blip prelude.mid --speed 4 --transpose 12 --length 830ms)

add_custom_target(tunes DEPENDS ${outputs})
