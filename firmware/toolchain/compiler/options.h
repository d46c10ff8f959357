#pragma once

#include <string>
#include <vector>

namespace tonebench::compiler {

using Words = std::vector<std::string>;

/// What a gcc command line asks for.
struct Options {
    /// Where the work stops. Of several, the earliest wins.
    enum class Stage { check, preprocess, compile, assemble, link };
    enum class Language { c, preprocessedC, assembly, assemblyWithMacros, linkerWord };

    /// A source, or anything for the linker: their order matters.
    struct Input {
        std::string text;
        Language language;
    };

    Stage stage = Stage::link;
    std::vector<Input> inputs;
    std::string output;
    /// An option such as --version, which prints something instead.
    std::string query;
    Words forClang;
    Words forAssembler;
    /// The part's macro, such as __AVR32_AP7000__.
    std::string part = "AP7000";
    bool namesStandard = false;
    bool optimizes = false;
    bool debug = false;
    bool verbose = false;
    bool keepAssembly = false;
    bool standardIncludes = true;
    bool startFiles = true;
    bool standardLibraries = true;
};

/// Throws InputError for what cannot be honoured.
Options parseOptions(const Words& arguments);

} // namespace tonebench::compiler
