function(wavetable_firmware name clipping)
    set(elf ${CMAKE_CURRENT_BINARY_DIR}/${name}.elf)
    de1soc_executable(${elf} SOURCES display.c display.h main.c synth.c synth.h
        DEFINES WAVETABLE_CLIPPING=${clipping})
    tonebench_bundle(de1soc ${name} ${elf})
endfunction()

wavetable_firmware(wavetable 0)
wavetable_firmware(wavetable-clipping 1)
