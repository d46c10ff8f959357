#include "firmware/toolchain/compiler/options.h"

#include "firmware/toolchain/compiler/front_end.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <optional>
#include <sstream>

namespace tonebench::compiler {
namespace {

using Language = Options::Language;
using Stage = Options::Stage;
using Names = std::initializer_list<std::string_view>;

bool isOneOf(std::string_view word, Names names) {
    return std::find(names.begin(), names.end(), word) != names.end();
}

bool startsWithOneOf(std::string_view word, Names prefixes) {
    return std::any_of(prefixes.begin(), prefixes.end(),
                       [word](std::string_view prefix) { return word.starts_with(prefix); });
}

Words afterCommas(const std::string& option) {
    Words words;
    std::istringstream list(option.substr(option.find(',') + 1));
    for (std::string word; std::getline(list, word, ',');)
        words.push_back(word);
    return words;
}

Language languageOfFile(std::string_view path) {
    const std::string_view suffix = path.substr(std::min(path.rfind('.'), path.size()));
    if (isOneOf(suffix, {".cpp", ".cc", ".cxx", ".C"}))
        throw InputError(
            "{} is C++; only C and assembly can be compiled, so if it is C, name it .c", path);
    if (isOneOf(suffix, {".c", ".h"}) || path == "-")
        return Language::c;
    if (isOneOf(suffix, {".S", ".sx"}))
        return Language::assemblyWithMacros;
    if (suffix == ".i")
        return Language::preprocessedC;
    return suffix == ".s" ? Language::assembly : Language::linkerWord;
}

std::optional<Language> languageNamed(std::string_view name) {
    if (name == "c")
        return Language::c;
    if (name == "cpp-output")
        return Language::preprocessedC;
    if (name == "assembler")
        return Language::assembly;
    if (name == "assembler-with-cpp")
        return Language::assemblyWithMacros;
    if (name != "none")
        throw InputError("unknown language `{}'; use -x c, assembler or assembler-with-cpp", name);
    return std::nullopt;
}

class Parser {
public:
    explicit Parser(const Words& arguments) : arguments_(arguments) {}

    Options parse() {
        while (next_ < arguments_.size()) {
            word_ = arguments_[next_++];
            if (word_ == "-" || !word_.starts_with('-'))
                options_.inputs.push_back({word_, language_ ? *language_ : languageOfFile(word_)});
            else if (!driverOption() && !linkerOption() && !machineOption())
                clangOption();
        }
        return options_;
    }

private:
    /// The value of option `name`, joined to it or in the next word.
    std::optional<std::string> valueOf(std::string_view name) {
        if (!word_.starts_with(name))
            return std::nullopt;
        if (word_.size() > name.size())
            return word_.substr(name.size());
        if (next_ == arguments_.size())
            throw InputError("{} needs a value; see --help", name);
        return arguments_[next_++];
    }

    void stopAt(Stage stage) { options_.stage = std::min(options_.stage, stage); }

    void toLinker(const Words& words) {
        for (const std::string& word : words)
            options_.inputs.push_back({word, Language::linkerWord});
    }

    bool driverOption() {
        if (word_ == "-c")
            stopAt(Stage::assemble);
        else if (word_ == "-S")
            stopAt(Stage::compile);
        else if (word_ == "-E")
            stopAt(Stage::preprocess);
        else if (word_ == "-fsyntax-only")
            stopAt(Stage::check);
        else if (word_ == "-v")
            options_.verbose = true;
        else if (word_.starts_with("-save-temps"))
            options_.keepAssembly = true;
        else if (word_ == "-nostdinc")
            options_.standardIncludes = false;
        else if (word_.starts_with("-g"))
            options_.debug = word_ != "-g0";
        else if (startsWithOneOf(
                     word_, {"--help", "--version", "-dumpversion", "-dumpmachine", "-print-"}))
            options_.query = word_;
        else if (word_.starts_with("-Wa,"))
            for (const std::string& word : afterCommas(word_))
                options_.forAssembler.push_back(word);
        else if (const auto word = valueOf("-Xassembler"))
            options_.forAssembler.push_back(*word);
        else if (const auto path = valueOf("-o"))
            options_.output = *path;
        else if (const auto name = valueOf("-x"))
            language_ = languageNamed(*name);
        else
            return false;
        return true;
    }

    bool linkerOption() {
        if (isOneOf(word_, {"-nostdlib", "-nostartfiles", "-nodefaultlibs"})) {
            options_.startFiles = options_.startFiles && word_ == "-nodefaultlibs";
            options_.standardLibraries = options_.standardLibraries && word_ == "-nostartfiles";
        } else if (word_.starts_with("-Wl,")) {
            toLinker(afterCommas(word_));
        } else if (isOneOf(word_, {"-s", "-static", "-shared", "-r"}) ||
                   startsWithOneOf(word_, {"-Ttext=", "-Tdata=", "-Tbss="})) {
            toLinker({word_});
        } else if (const auto word = valueOf("-Xlinker")) {
            toLinker({*word});
        } else {
            for (const char* name : {"-l", "-L", "-Ttext", "-Tdata", "-Tbss", "-T", "-u", "-e"})
                if (const auto value =
                        isOneOf(word_, {"-undef", "-emit-llvm"}) ? std::nullopt : valueOf(name)) {
                    toLinker({name, *value});
                    return true;
                }
            return false;
        }
        return true;
    }

    /// Of avr32-gcc's -m options, only the part changes what a program means.
    bool machineOption() {
        if (startsWithOneOf(word_, {"-mpart=", "-mcpu=", "-march="})) {
            const std::string name = word_.substr(word_.find('=') + 1);
            if (!isOneOf(name, {"ap", "ap7000", "ap7001", "ap7002"}))
                throw InputError("cannot compile for `{}'; use -mpart=ap7000", name);
            if (name != "ap")
                options_.part = "AP" + name.substr(2);
        }
        return word_.starts_with("-m");
    }

    void clangOption() {
        Words& words = options_.forClang;
        if (startsWithOneOf(word_,
                            {"-fpic", "-fPIC", "-fpie", "-fPIE", "-flto", "-pipe", "--param="}) ||
            (word_ == "--param" && valueOf("--param")))
            return;
        if (isOneOf(word_, {"-M", "-MM"}))
            stopAt(Stage::preprocess);
        if (startsWithOneOf(word_, {"-std=", "--std=", "-ansi"}))
            options_.namesStandard = true;
        if (word_.starts_with("-O"))
            options_.optimizes = word_ != "-O0";
        if (const auto folder = valueOf("-I")) {
            words.insert(words.end(), {"-I", *folder});
            options_.forAssembler.insert(options_.forAssembler.end(), {"-I", *folder});
        } else if (isOneOf(word_,
                           {"-D", "-U", "-MF", "-MT", "-MQ", "-include", "-imacros", "-isystem",
                            "-iquote", "-idirafter", "-Xpreprocessor", "-Xclang"})) {
            words.insert(words.end(), {word_, *valueOf(word_)});
        } else if (!word_.starts_with("-f") || clangKnows(word_)) {
            // The -f options that clang lacks are switches for GCC's own passes.
            words.push_back(word_);
        }
    }

    const Words& arguments_;
    size_t next_ = 0;
    std::string word_;
    std::optional<Language> language_;
    Options options_;
};

} // namespace

Options parseOptions(const Words& arguments) {
    return Parser(arguments).parse();
}

} // namespace tonebench::compiler
