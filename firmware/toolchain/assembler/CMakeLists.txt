tonebench_layer(avr32_assembler
    SOURCES
        assembler.cpp data_directives.cpp debug_directives.cpp dwarf.cpp emitter.cpp expression.cpp
        field.cpp instructions.cpp macros.cpp matcher.cpp relaxation.cpp scanner.cpp
        section_directives.cpp source.cpp symbol_directives.cpp unit.cpp
    PUBLIC tonebench::avr32_object
    PRIVATE tonebench::formats)
