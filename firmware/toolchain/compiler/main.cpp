// tonebench-avr32-cc: takes each input through clang, the assembler and the linker.

#include "firmware/toolchain/compiler/front_end.h"
#include "firmware/toolchain/compiler/options.h"
#include "firmware/toolchain/compiler/source_files.h"
#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/formats/standard_streams.h"
#include "sim/kernel/error.h"

#include <llvm/Support/Allocator.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/Signals.h>

#include <filesystem>

using namespace tonebench;
using namespace tonebench::compiler;
namespace fs = std::filesystem;

namespace {

using Language = Options::Language;
using Stage = Options::Stage;

constexpr int kFailed = 1;
constexpr int kBadUsage = 2;
/// The last avr32-gcc, which headers are told they are compiled by.
constexpr const char* kGccVersion = "4.4.7";

constexpr const char* kHelp = R"(Usage: tonebench-avr32-cc [options] FILE...
Compiles C (.c) and assembly (.s, .S) for the STK1000, and links it. The options are gcc's:

  -c, -S, -E             stop after assembling, compiling or preprocessing
  -o FILE                the file to write
  -O0 .. -O3, -Os        how to optimize (-O0)
  -g                     add line numbers and types
  -I FOLDER, -D NAME     look here for headers; define a macro
  -L FOLDER, -l NAME     look here for libraries; link libNAME.a
  -std=NAME, -W...       the language standard; warnings
  -MD, -MMD              write the headers read, as a make rule
  -mpart=ap7000          the chip (the default)
  -Wa,... and -Wl,...    options for the assembler and the linker
  -nostdlib              link neither start-up code nor the C library
  -v                     show each step
)";

// clang-format off
/// Makes clang treat C as avr32-gcc does. The user's options come later, and win.
constexpr const char* kLikeGcc[] = {
    "-funsigned-char", "-fcommon", "-fno-finite-loops",
    "-fno-vectorize", "-fno-slp-vectorize", "-fno-addrsig", "-fno-integrated-as", "-fno-verbose-asm",
    // Flash is at address zero.
    "-fno-delete-null-pointer-checks",
    // An uninitialized argument is some value, not a reason to drop the code around it.
    "-Xclang", "-no-enable-noundef-analysis",
    "-Wno-deprecated-non-prototype", "-Wno-strict-prototypes", "-Wno-newline-eof",
    "-Wno-language-extension-token",
    "-Wno-unknown-warning-option", "-Wno-ignored-optimization-argument", "-Qunused-arguments"};

/// Old C, which clang would refuse.
constexpr const char* kOldC[] = {
    "implicit-function-declaration", "implicit-int", "int-conversion", "return-mismatch",
    "incompatible-function-pointer-types"};

/// Warnings that avr32-gcc lacks. They are shown, but do not stop a build that has -Werror.
constexpr const char* kNewerWarnings[] = {
    "absolute-value", "array-parameter", "bitfield-constant-conversion", "constant-conversion",
    "constant-logical-operand", "empty-body", "enum-conversion", "for-loop-analysis",
    "gnu-zero-variadic-macro-arguments", "header-guard", "invalid-source-encoding", "invalid-utf8",
    "literal-conversion", "logical-not-parentheses", "misleading-indentation", "null-dereference",
    "parentheses-equality", "self-assign", "shift-negative-value", "sizeof-pointer-memaccess",
    "sometimes-uninitialized", "tautological-compare", "unused-but-set-parameter",
    "unused-but-set-variable", "unused-const-variable", "unused-local-typedef", "xor-used-as-pow"};
// clang-format on

void append(Words& words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
}

class Build {
public:
    explicit Build(Options options) : options_(std::move(options)) {}
    Build(const Build&) = delete;
    Build& operator=(const Build&) = delete;
    ~Build() {
        for (const std::string& path : temporaries_)
            llvm::sys::fs::remove(path);
    }

    bool run() {
        if (!options_.query.empty() || (options_.verbose && options_.inputs.empty()))
            return answerQuery();
        checkFiles();
        bool succeeded = true;
        Words linked;
        for (const Options::Input& input : options_.inputs) {
            if (input.language == Language::linkerWord) {
                linked.push_back(input.text);
                continue;
            }
            const std::string output = outputFor(input);
            succeeded = translate(input, output) && succeeded;
            linked.push_back(output);
        }
        return succeeded && (options_.stage != Stage::link || link(linked));
    }

private:
    bool answerQuery() const {
        const std::string& query = options_.query;
        if (query == "--help")
            fmt::print("{}", kHelp);
        else if (query == "-dumpversion")
            fmt::print("{}\n", kGccVersion);
        else if (query == "-dumpmachine")
            fmt::print("avr32\n");
        else if (query == "-print-libgcc-file-name")
            fmt::print("{}\n", (sdk_ / "lib/libgcc.a").string());
        else if (query.starts_with("-print-file-name="))
            fmt::print("{}\n", (sdk_ / "lib" / query.substr(query.find('=') + 1)).string());
        else if (query == "--version" || query.empty())
            fmt::print("{} {}\n", kProgramName, TONEBENCH_VERSION);
        else
            throw InputError("unknown option {}; see --help", query);
        return true;
    }

    void checkFiles() const {
        size_t sources = 0;
        for (const Options::Input& input : options_.inputs) {
            sources += input.language != Language::linkerWord ? 1 : 0;
            if (input.language != Language::linkerWord)
                OverwriteGuard::noteInput(input.text);
        }
        OverwriteGuard::checkOutput(options_.output);
        if (options_.inputs.empty() || (sources == 0 && options_.stage != Stage::link))
            throw InputError("no input files; see --help");
        if (sources > 1 && !options_.output.empty() && options_.stage != Stage::link)
            throw InputError("-o names one file, but there are {} to write; leave it out", sources);
    }

    std::string temporary(const std::string& source, const char* suffix) {
        llvm::SmallString<128> path;
        if (const auto error =
                llvm::sys::fs::createTemporaryFile(fs::path(source).stem().string(), suffix, path))
            throw InputError("cannot make a temporary file: {}; set TMPDIR", error.message());
        llvm::sys::RemoveFileOnSignal(path);
        return temporaries_.emplace_back(path);
    }

    static std::string namedAfter(const std::string& source, const char* suffix) {
        return fs::path(source).filename().replace_extension(suffix);
    }

    std::string outputFor(const Options::Input& input) {
        if (options_.stage == Stage::link)
            return temporary(input.text, "o");
        if (!options_.output.empty())
            return options_.output;
        if (options_.stage <= Stage::preprocess)
            return "-";
        return namedAfter(input.text, options_.stage == Stage::compile ? "s" : "o");
    }

    bool translate(const Options::Input& input, const std::string& output) {
        const bool assembles = options_.stage >= Stage::assemble;
        if (input.language == Language::assembly)
            return !assembles || assemble(input.text, output, options_.debug);
        if (!assembles)
            return output == "-" ? compile(input, output, "") : compileToFile(input, output);
        const bool isC = input.language != Language::assemblyWithMacros;
        const std::string assembly =
            options_.keepAssembly ? namedAfter(input.text, "s") : temporary(input.text, "s");
        const std::string target = options_.stage != Stage::link ? output
                                   : options_.output.empty()     ? namedAfter(input.text, "o")
                                                                 : options_.output;
        return compile(input, target, assembly) &&
               assemble(assembly, output, options_.debug && !isC);
    }

    /// clang itself would remove an older file when the source has an error.
    bool compileToFile(const Options::Input& input, const std::string& output) {
        const std::string result = temporary(input.text, "out");
        fs::remove(result);
        if (!compile(input, output, result))
            return false;
        if (fs::exists(result)) {
            OutputFile file(output);
            file.write(readFile(result));
            file.commit();
        }
        return true;
    }

    bool compile(const Options::Input& input, const std::string& output,
                 const std::string& divertTo) const {
        const bool isC = input.language != Language::assemblyWithMacros;
        Words words(std::begin(kLikeGcc), std::end(kLikeGcc));
        const Words& given = options_.forClang;
        const bool strict = std::find(given.begin(), given.end(), "-Werror") != given.end();
        for (const char* warning : strict ? llvm::ArrayRef(kNewerWarnings) : llvm::ArrayRef(kOldC))
            words.push_back(fmt::format("-Wno-error={}", warning));
        append(words, {fmt::format("-fgnuc-version={}", kGccVersion),
                       "-D__AVR32_" + options_.part + "__"});
        if (!options_.namesStandard && isC)
            append(words, {"-std=gnu11", "-fgnu89-inline"});
        if (options_.optimizes)
            words.emplace_back("-fomit-frame-pointer");
        if (options_.debug)
            words.emplace_back("-gdwarf-4");
        append(words, given);
        if (options_.standardIncludes)
            append(words, {"-nostdlibinc", "-idirafter", sdk_ / "include"});
        else
            words.emplace_back("-nostdinc");
        words.emplace_back(options_.stage == Stage::check                ? "-fsyntax-only"
                           : options_.stage == Stage::preprocess || !isC ? "-E"
                                                                         : "-S");
        const char* language = input.language == Language::preprocessedC ? "cpp-output" : "c";
        if (output != "-" || options_.stage != Stage::preprocess)
            append(words, {"-o", output});
        append(words, {"-x", isC ? language : "assembler-with-cpp", input.text});
        show("clang", words);
        return runClang(words, divertTo);
    }

    bool assemble(const std::string& source, const std::string& object, bool lineNumbers) const {
        OverwriteGuard::checkOutput(object);
        Words words = {"-mpart=ap7000", "-o", object, source};
        if (lineNumbers)
            words.emplace_back("-g");
        append(words, options_.forAssembler);
        return runTool("tonebench-avr32-as", words);
    }

    bool link(const Words& inputs) const {
        OverwriteGuard::checkOutput(options_.output);
        Words words = {"-o", options_.output.empty() ? "a.out" : options_.output};
        if (options_.startFiles)
            words.push_back(sdk_ / "lib/crt0.o");
        append(words, inputs);
        append(words, {"-L", sdk_ / "lib"});
        if (options_.standardLibraries)
            append(words, {"--start-group", "-lc", "-lgcc", "--end-group"});
        return runTool("tonebench-avr32-ld", words);
    }

    bool runTool(const char* name, const Words& words) const {
        const std::string program = folder_ / name;
        show(program, words);
        std::vector<llvm::StringRef> arguments = {program};
        arguments.insert(arguments.end(), words.begin(), words.end());
        std::string problem;
        const int status = llvm::sys::ExecuteAndWait(program, arguments, {}, {}, 0, 0, &problem);
        if (status < 0)
            throw InputError("{} did not run: {}; build or install it beside this program", name,
                             problem);
        return status == 0;
    }

    void show(std::string command, const Words& words) const {
        for (const std::string& word : words)
            command += " " + word;
        if (options_.verbose)
            fmt::print(stderr, "{}\n", command);
    }

    Options options_;
    fs::path folder_ = fs::read_symlink("/proc/self/exe").parent_path();
    fs::path sdk_ = folder_.parent_path() / "share/tonebench/sdk/stk1000";
    Words temporaries_;
};

/// The arguments, with each @FILE replaced by the words in it.
Words expandArguments(int argc, char** argv) {
    llvm::BumpPtrAllocator memory;
    llvm::SmallVector<const char*> words(argv + 1, argv + argc);
    llvm::cl::ExpansionContext expansion(memory, llvm::cl::TokenizeGNUCommandLine);
    const auto files = sourceFiles();
    expansion.setVFS(files.get());
    if (llvm::Error error = expansion.expandResponseFiles(words))
        throw InputError("{}", llvm::toString(std::move(error)));
    return {words.begin(), words.end()};
}

} // namespace

int main(int argc, char** argv) {
    prepareStreams();
    const OverwriteGuard guard;
    try {
        const bool succeeded = Build(parseOptions(expandArguments(argc, argv))).run();
        flushStandardOutput();
        return succeeded ? 0 : kFailed;
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}: {}\n", kProgramName, error.what());
        return kBadUsage;
    }
}
