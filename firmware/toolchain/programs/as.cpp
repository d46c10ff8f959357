#include "firmware/toolchain/assembler/assembler.h"
#include "firmware/toolchain/programs/command.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

using namespace tonebench;
using namespace tonebench::toolchain;

namespace {

std::string forMake(const std::string& path) {
    std::string escaped;
    for (const char c : path) {
        if (c == ' ' || c == '#' || c == '$')
            escaped += c == '$' ? '$' : '\\';
        escaped += c;
    }
    return escaped;
}

struct Job {
    void run(const Command& command) {
        std::vector<SourceText> sources;
        for (const std::string& path : paths.empty() ? std::vector<std::string>{"-"} : paths)
            sources.push_back({path == "-" ? "{standard input}" : path,
                               readTextFile(path == "-" ? "/dev/stdin" : path)});
        bool warned = false;
        options.warn = [&](const std::string& message) {
            warned = !quiet;
            if (!quiet)
                command.print(message);
        };
        options.included = [this](const std::string& path) { paths.push_back(path); };
        const ElfFile object = assemble(sources, options);
        if (warned && fatalWarnings)
            throw InputError("warnings are errors with --fatal-warnings");

        std::vector<Output> outputs{{output, std::string(asText(writeElf(object)))}};
        if (!dependencyFile.empty()) {
            std::string rule = forMake(output) + ":";
            for (const std::string& path : paths)
                rule += " " + forMake(path);
            outputs.push_back({dependencyFile, rule + "\n"});
        }
        writeOutputs(outputs);
    }

    AssemblerOptions options;
    std::vector<std::string> paths;
    std::string output = "a.out";
    std::string dependencyFile;
    bool quiet = false;
    bool fatalWarnings = false;
};

} // namespace

int main(int argc, char** argv) {
    Job job;
    AssemblerOptions& options = job.options;
    Command command("tonebench-avr32-as",
                    "[options] FILE...\nAssembles AVR32 source in GNU syntax into an ELF object.");
    command.option("o", "FILE", "the object to write (a.out)",
                   [&](const std::string& path) { job.output = path; });
    command.option("I", "FOLDER", "look here for .include and .incbin",
                   [&](const std::string& folder) { options.includeFolders.push_back(folder); });
    command.option("defsym", "NAME=VALUE", "define a symbol", [&](const std::string& definition) {
        if (definition.find('=') == std::string::npos)
            throw InputError("--defsym takes NAME=VALUE, not `{}'", definition);
        options.definitions.push_back(definition);
    });
    command.flag("g gstabs gdwarf2", "add line numbers, always as DWARF", options.lineNumbers);
    command.flag("gen-debug gstabs+ gdwarf-2", "", options.lineNumbers);
    command.flag("L keep-locals", "keep .L labels in the symbol table", options.keepLocals);
    command.option("march mpart", "NAME", "ap or ap7000: refuse what the AP7000 lacks",
                   [&](const std::string& name) {
                       options.ap7000Only = name.starts_with("ap");
                       if (!options.ap7000Only && name != "all-insn" && !name.starts_with("uc"))
                           throw InputError("unknown architecture or part `{}'; use -mpart=ap7000",
                                            name);
                   });
    command.option("MD", "FILE", "write the files read, as a make rule",
                   [&](const std::string& path) { job.dependencyFile = path; });
    command.flag("W no-warn", "print no warnings", job.quiet);
    command.flag("fatal-warnings", "treat warnings as errors", job.fatalWarnings);
    command.ignore("linkrelax no-linkrelax no-pic warn EB");
    return command.run(
        argc, argv, [&](const std::string& path) { job.paths.push_back(path); },
        [&] { job.run(command); });
}
