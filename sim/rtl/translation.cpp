#include "sim/rtl/translation.h"

#include "sim/formats/input_file.h"
#include "sim/formats/tool_error.h"

#include <unistd.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <span>
#include <sstream>
#include <utility>

namespace tonebench::rtl {
namespace fs = std::filesystem;
namespace {

// The tools see the user's files under these names only, so no path can confuse them.
constexpr std::string_view kTopFolder = "tonebench-top/";
constexpr std::string_view kFolder = "tonebench-folder/";
constexpr std::string_view kPlainFolder = "tonebench-plain/";

constexpr size_t kMostLines = 60;

/// What generated code has in it when a design keeps state that a snapshot would miss.
struct Forbidden {
    std::string_view code;
    std::string_view what;
};
constexpr Forbidden kForbiddenMembers[] = {
    {"  std::string ", "a string variable"},
    {"<std::string", "a string variable"},
    {"VlQueue<", "a queue or a dynamic array"},
    {"VlAssocArray<", "an associative array"},
    {"VlClassRef<", "a class"},
};
constexpr Forbidden kForbiddenCalls[] = {
    {"VL_FOPEN", "$fopen"},           {"VL_WRITEMEM", "$writemem"},
    {"VL_SYSTEM", "$system"},         {"RANDOM_SEEDED", "$random with a seed"},
    {"__Vdpiimwrap", "a DPI import"},
};

void replaceAll(std::string& text, std::string_view from, const std::string& to) {
    for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

std::vector<std::string> wordsOf(const std::string& text) {
    std::istringstream words(text);
    return {std::istream_iterator<std::string>(words), {}};
}

/// Close to the file's own name, which the design's messages show.
std::string copyOf(const fs::path& file) {
    std::string name = file.stem();
    std::replace_if(
        name.begin(), name.end(),
        [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
    return fmt::format("{}{}{}", kTopFolder, name, file.extension() == ".v" ? ".v" : ".sv");
}

bool declaresModule(const std::string& text, const std::string& name) {
    const std::string declaration = "\nmodule " + name;
    const std::string lines = "\n" + text;
    const size_t at = lines.find(declaration);
    return at != std::string::npos &&
           std::string_view(" \t\n#(;").find(lines[at + declaration.size()]) != std::string::npos;
}

std::vector<fs::path> filesIn(const fs::path& folder, std::string_view extension) {
    std::vector<fs::path> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder))
        if (entry.path().extension() == extension)
            files.push_back(entry.path());
    std::sort(files.begin(), files.end());
    return files;
}

/// Verilator misreads UTF-16, and lines that end in CR alone. So of each such file that a design
/// may use, it first finds a plain copy.
class PlainCopies {
public:
    PlainCopies(const Workshop& workshop, fs::path folder)
        : workshop_(workshop), folder_(std::move(folder)) {
        fs::create_directory(workshop.path() / kPlainFolder);
        std::error_code error;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder_, error))
            if (entry.path().extension() == ".v" || entry.path().extension() == ".sv")
                add(entry.path().filename());
    }

    void addIncludesOf(std::string_view text) {
        constexpr std::string_view kInclude = "`include";
        for (const std::string_view line : trimmedLines(text)) {
            const size_t start = line.find('"') + 1;
            if (line.starts_with(kInclude) && start != 0)
                add(fs::path(line.substr(start, line.find('"', start) - start)).lexically_normal());
        }
    }

private:
    void add(const fs::path& name) {
        constexpr size_t kLargest = size_t{16} << 20;
        std::error_code error;
        // The size of what is no plain file is the largest number.
        if (name.is_absolute() || name.string().starts_with("..") || !seen_.insert(name).second ||
            fs::file_size(folder_ / name, error) > kLargest ||
            access((folder_ / name).c_str(), R_OK) != 0)
            return;
        const std::string bytes = readFile(folder_ / name);
        const std::optional<std::string> text = decodeText(bytes);
        if (!text)
            return;
        const auto has = [&bytes](char byte) { return bytes.find(byte) != std::string::npos; };
        if (has('\0') || (has('\r') && !has('\n'))) {
            fs::create_directories((workshop_.path() / kPlainFolder / name).parent_path());
            workshop_.write(kPlainFolder / name, *text);
        }
        addIncludesOf(*text);
    }

    const Workshop& workshop_;
    fs::path folder_;
    std::set<fs::path> seen_;
};

constexpr std::string_view kTurnCounter = R"(
static inline void countTurn(uint32_t& turns) {
    if (++turns > 100'000'000)
        vl_fatal(nullptr, 0, nullptr, "a loop has not ended after 100 million turns");
}
)";

/// Has each function count the turns of the design's loops, so that an endless one is a fault.
/// Verilator's own loops, which settle the logic, have a limit already.
std::string withCountedLoops(const std::string& source) {
    constexpr std::string_view kLoop = "while (";
    std::string counted;
    size_t body = 0; // Of the present function, until it has its counter.
    std::istringstream lines(source);
    for (std::string line; std::getline(lines, line);) {
        const size_t indent = line.find_first_not_of(' ');
        const bool settles = line.find("__V") != line.npos && line.ends_with("Continue) {");
        if (indent != line.npos && line.find(kLoop) == indent && !settles) {
            line.insert(indent + kLoop.size(), "countTurn(__Vturns), ");
            if (body != 0)
                counted.insert(std::exchange(body, 0), "uint32_t __Vturns = 0;\n");
        }
        counted += line + "\n";
        if (indent == 0 && line.ends_with(") {"))
            body = counted.size();
    }
    return counted;
}

/// Verilator 5.006 lists references to interfaces as signals, though it declares no such members.
std::string withoutUndeclaredSignals(const std::string& program, const std::string& headers) {
    std::string kept;
    std::istringstream lines(program);
    for (std::string line; std::getline(lines, line);) {
        const size_t end = line.find("), false, VLVT_");
        const size_t start = line.rfind('.', end) + 1;
        const std::string member = line.substr(start, end - start);
        if (end == std::string::npos || headers.find(member + ";") != std::string::npos ||
            headers.find("(" + member + ",") != std::string::npos)
            kept += line + "\n";
    }
    return kept;
}

/// The lines that add each module's variables to a Bridge, from Verilator's list of instances.
std::string stateLines(const std::string& symbolsHeader) {
    const size_t list = symbolsHeader.find("// MODULE INSTANCE STATE\n");
    if (list == std::string::npos)
        throw InputError("this version of Verilator is not supported; install version 5.006");
    std::istringstream words(symbolsHeader.substr(symbolsHeader.find('\n', list)));
    std::string lines;
    for (std::string type, name; words >> type >> name && name.ends_with(';');) {
        name.pop_back();
        lines += fmt::format("design->addState(design->symbols().{}, {}___ctor_var_reset);\n", name,
                             type);
    }
    return lines;
}

} // namespace

fs::path supportFolder() {
    std::error_code error;
    const fs::path program = fs::read_symlink("/proc/self/exe", error);
    return program.parent_path().parent_path() / "share/tonebench/verilog";
}

Translation::Translation(const Workshop& workshop, fs::path file, const std::string& text)
    : workshop_(workshop), file_(std::move(file)) {
    const std::string folder(kFolder.substr(0, kFolder.size() - 1));
    fs::create_directory_symlink(fs::absolute(file_).parent_path(), workshop.path() / folder);
    fs::create_directory_symlink(supportFolder(), workshop.path() / "support");
    fs::create_directory(workshop.path() / kTopFolder);
    workshop.write(copyOf(file_), text);
    PlainCopies(workshop, fs::absolute(file_).parent_path()).addIncludesOf(text);

    std::vector<std::string> command = wordsOf(
        "verilator -f support/options.f support/signals.vlt --prefix Vuser --Mdir generated "
        "-Wno-fatal -Wno-lint -Wno-style -Wno-STMTDLY -Wno-ASSIGNDLY -Werror-MULTITOP "
        "--relative-includes -y " +
        std::string(kPlainFolder.substr(0, kPlainFolder.size() - 1)) + " -y " + folder + " " +
        copyOf(file_));
    if (declaresModule(text, file_.stem()))
        command.insert(command.end(), {"--top-module", file_.stem()});
    if (const Workshop::Outcome outcome = workshop.run(command); !outcome.succeeded)
        refuse("Verilator", outcome.output);
}

std::vector<std::string> Translation::inputs() const {
    // Each source is a line such as: S 1234 ... "name"
    std::vector<std::string> names;
    std::istringstream lines(readFile(workshop_.path() / "generated/Vuser__verFiles.dat"));
    for (std::string line; std::getline(lines, line);) {
        const size_t quote = line.find('"');
        if (!line.starts_with("S ") || quote == std::string::npos)
            continue;
        const std::string name = line.substr(quote + 1, line.size() - quote - 2);
        if (!fs::is_regular_file(workshop_.path() / name))
            continue; // Verilator also lists a name cut short at its first space.
        if (name.starts_with(kFolder))
            names.push_back(name.substr(kFolder.size()));
        else if (name.starts_with(kPlainFolder))
            names.push_back(name.substr(kPlainFolder.size()));
        else if (name.starts_with('/') && !name.ends_with("/verilator_bin") &&
                 !name.ends_with("/verilated_std.sv"))
            names.push_back(name);
    }
    return names;
}

/// All the generated code as one file, so that Verilator's headers are compiled once.
std::string Translation::wholeProgram() const {
    const auto readAllowed = [this](const fs::path& path, std::span<const Forbidden> forbidden) {
        std::string code = readFile(path);
        for (const Forbidden& entry : forbidden)
            if (code.find(entry.code) != std::string::npos)
                throw InputError("{} uses {}, which a run could not rewind; keep to synthesizable "
                                 "Verilog",
                                 file_.string(), entry.what);
        return code;
    };
    const fs::path generated = workshop_.path() / "generated";
    std::string headers;
    for (const fs::path& header : filesIn(generated, ".h"))
        headers += readAllowed(header, kForbiddenMembers);
    std::string program = "#include \"generated.h\"\n" + std::string(kTurnCounter);
    for (const fs::path& source : filesIn(generated, ".cpp"))
        program += withCountedLoops(readAllowed(source, kForbiddenCalls));
    if (program.find("__Viftop") != std::string::npos)
        program = withoutUndeclaredSignals(program, headers);
    return program + fmt::format(R"(
extern "C" [[gnu::visibility("default")]] tonebench::rtl::Design* {}() {{
auto* design = new tonebench::rtl::Bridge<Vuser, Vuser___024root___eval>;
{}return design;
}}
)",
                                 kEntry, stateLines(readFile(generated / "Vuser__Syms.h")));
}

/// The runtime that was built with Tonebench if it suits this Verilator, or else its source.
std::string Translation::runtime() const {
    std::istringstream words(workshop_.run({"verilator", "--version"}).output);
    std::string version;
    words >> version >> version;
    const fs::path built =
        supportFolder() / fmt::format("../../../lib/tonebench/libverilated-{}.a", version);
    return fs::exists(built) ? built.string() : "support/runtime.cpp";
}

fs::path Translation::link() const {
    workshop_.write("design.cpp", wholeProgram());
    std::string root = workshop_.run({"verilator", "--getenv", "VERILATOR_ROOT"}).output;
    root.erase(root.find_last_not_of('\n') + 1);
    const Workshop::Outcome outcome =
        workshop_.run({"g++", "-std=c++20", "-O2", "-w", "-shared", "-fPIC", "-fvisibility=hidden",
                       "-pthread", "-Wl,--exclude-libs,ALL,-Bsymbolic,-z,defs,-s", "-Isupport",
                       "-Igenerated", "-I" + root + "/include", "-I" + root + "/include/vltstd",
                       "-o", "design.so", "design.cpp", runtime()});
    if (!outcome.succeeded)
        refuse("g++", outcome.output);
    return workshop_.path() / "design.so";
}

void Translation::refuse(std::string_view tool, std::string messages) const {
    replaceAll(messages, copyOf(file_), file_);
    for (const std::string_view folder : {kFolder, kPlainFolder})
        replaceAll(messages, folder, file_.parent_path() / "");
    std::vector<std::string> shown;
    std::string first;
    std::istringstream lines(messages);
    for (std::string line; shown.size() < kMostLines && std::getline(lines, line);) {
        if (first.empty() &&
            (line.starts_with("%Error") || line.find(" error: ") != std::string::npos))
            first = line.substr(line.starts_with('%') ? line.find(' ') + 1 : 0);
        if (!line.starts_with("%Error: Exiting due to"))
            shown.push_back(line);
    }
    throw ToolError(fmt::format("{} cannot compile {}: {}", tool, file_.string(),
                                first.empty() ? "it was stopped" : first),
                    shown);
}

} // namespace tonebench::rtl
