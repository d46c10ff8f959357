pkg_check_modules(audio_libraries REQUIRED IMPORTED_TARGET kissfft-float portaudio-2.0 sndfile)

tonebench_layer(audio
    SOURCES
        host_sound_device.cpp library_chatter.cpp live_output.cpp playback_queue.cpp
        signal_analysis.cpp step_renderer.cpp wav_writer.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::formats PkgConfig::audio_libraries Threads::Threads ${CMAKE_DL_LIBS})

# Fused multiply-adds would make the samples depend on the host's processor.
set_source_files_properties(step_renderer.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=off")
