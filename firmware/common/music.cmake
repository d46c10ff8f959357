# What the jukebox and the piano share.

set(TUNES ${PROJECT_BINARY_DIR}/firmware/tunes)

# music_firmware(NAME [OPTIMIZE LEVEL] TUNES ... [DEFINES ...])
#
# Builds the bundled firmware NAME from the C files in the current folder and in firmware/common,
# and from tunes that firmware/tunes has converted.
function(music_firmware name)
    cmake_parse_arguments(PARSE_ARGV 1 program "" "" "TUNES;DEFINES")
    set(common ${PROJECT_SOURCE_DIR}/firmware/common)
    file(GLOB sources CONFIGURE_DEPENDS *.c ${common}/*.c)
    list(TRANSFORM program_TUNES REPLACE "(.+)" "${TUNES}/\\1.c")
    tonebench_c_firmware(${name} ${program_UNPARSED_ARGUMENTS}
        SOURCES ${sources} ${program_TUNES}
        DEFINES ${program_DEFINES}
        INCLUDES ${common} ${TUNES}
        OPTIONS -pedantic
        DEPENDS tunes ${TUNES}/tune.h)
endfunction()
