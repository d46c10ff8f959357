set(POLYSYNTH_VOICES 8 CACHE STRING "How many notes polysynth plays at once")

file(GLOB headers CONFIGURE_DEPENDS *.h)
set(parts keyboard.c link.c menu.c recorder.c role.c screen.c synth.c ${headers})

function(polysynth_firmware name main voices)
    set(elf ${CMAKE_CURRENT_BINARY_DIR}/${name}.elf)
    stacksynth_executable(${elf} SOURCES ${main} ${parts} DEFINES POLYSYNTH_VOICES=${voices})
    tonebench_bundle(stacksynth ${name} ${elf})
endfunction()

polysynth_firmware(polysynth main.c ${POLYSYNTH_VOICES})
# With more voices than the processor can play.
polysynth_firmware(polysynth-timing timing.c 256)
