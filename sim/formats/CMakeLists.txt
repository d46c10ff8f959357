pkg_check_modules(elfutils REQUIRED IMPORTED_TARGET libelf libdw)

tonebench_layer(formats
    SOURCES image.cpp
    PUBLIC tonebench::kernel
    PRIVATE PkgConfig::elfutils)
