include(../common/music.cmake)

set(tunes korobeiniki prelude mountain_king blip)
music_firmware(jukebox TUNES ${tunes})
music_firmware(jukebox-cured TUNES ${tunes} DEFINES JUKEBOX_CURE=1)
music_firmware(jukebox-shedding TUNES ${tunes} DEFINES JUKEBOX_SHED_VOICES=1)
