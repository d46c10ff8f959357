pkg_check_modules(libelf REQUIRED IMPORTED_TARGET libelf)

tonebench_layer(avr32_object
    SOURCES elf_reader.cpp elf_writer.cpp relocation.cpp
    PUBLIC tonebench::avr32_isa
    PRIVATE PkgConfig::libelf)
