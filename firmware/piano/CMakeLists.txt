include(../common/music.cmake)

set(tunes ode_to_joy minuet frere_jacques korobeiniki mountain_king fanfare drums)
music_firmware(piano TUNES ${tunes})
music_firmware(piano-O0 OPTIMIZE 0 TUNES ${tunes})
