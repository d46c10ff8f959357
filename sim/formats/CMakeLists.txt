find_package(yaml-cpp REQUIRED)
pkg_check_modules(elfutils REQUIRED IMPORTED_TARGET libelf libdw)

tonebench_layer(formats
    SOURCES
        cache_folder.cpp
        dwarf_reader.cpp elf_details.cpp elf_reader.cpp image.cpp input_file.cpp load_image.cpp midi_export.cpp
        midi_file.cpp midi_score.cpp output_file.cpp overwrite_guard.cpp record_reader.cpp
        segment_map.cpp spelling.cpp stabs_reader.cpp standard_streams.cpp variable.cpp yaml.cpp
    PUBLIC tonebench::kernel
    PRIVATE PkgConfig::elfutils yaml-cpp)
