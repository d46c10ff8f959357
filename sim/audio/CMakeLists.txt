pkg_check_modules(audio_libraries REQUIRED IMPORTED_TARGET kissfft-float portaudio-2.0 sndfile)

tonebench_layer(audio
    SOURCES step_renderer.cpp
    PUBLIC tonebench::kernel
    PRIVATE tonebench::formats PkgConfig::audio_libraries Threads::Threads)

# Fused multiply-adds would make the samples depend on the host's processor.
set_source_files_properties(step_renderer.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=off")
