file(GLOB QUARTET_HEADERS CONFIGURE_DEPENDS *.h)

# Built as PSoC Creator's Debug configuration is, at -Og.
function(quartet_firmware name synthesizer design)
    set(elf ${CMAKE_CURRENT_BINARY_DIR}/${name}.elf)
    psoc4_executable(${elf}
        SOURCES badinerie.c instruments.c main.c part.c ${synthesizer} ${QUARTET_HEADERS}
        OPTIONS -Og
        DEFINES configUSE_PREEMPTION=0 ${ARGN})
    psoc4_bundle(${name} ${elf} ${design})
endfunction()

set(two_pwms ${PSOC4_SDK}/template/design.yaml)
quartet_firmware(quartet synthesizer.c ${two_pwms})
quartet_firmware(quartet-timing synthesizer.c ${two_pwms} QUARTET_TIMING=1)
quartet_firmware(quartet-8bit synthesizer.c one_pwm.design.yaml QUARTET_8BIT=1)
quartet_firmware(quartet-mistake synthesizer.c "" QUARTET_8BIT=1 QUARTET_MISTAKE=1)
quartet_firmware(quartet-hardware hardware_synthesizer.c "")
