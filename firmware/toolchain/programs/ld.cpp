#include "firmware/toolchain/linker/linker.h"
#include "firmware/toolchain/programs/command.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <filesystem>

using namespace tonebench;
using namespace tonebench::toolchain;

namespace {

bool startsWithDigit(std::string_view text) {
    return text.find_first_of("0123456789") == 0;
}

std::pair<std::string, std::string> splitAssignment(std::string text, std::string_view option) {
    std::erase(text, ' ');
    const size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == text.size())
        throw InputError("{} takes NAME=VALUE, not `{}'", option, text);
    return {text.substr(0, equals), text.substr(equals + 1)};
}

/// A number or a symbol, with numbers added or subtracted.
SymbolDefinition parseDefinition(const std::string& text) {
    const size_t sign = text.find_last_of("+-");
    if (sign == std::string::npos)
        return startsWithDigit(text) ? SymbolDefinition{"", parseNumber(text)}
                                     : SymbolDefinition{text, 0};
    SymbolDefinition definition = parseDefinition(text.substr(0, sign));
    const uint32_t term = parseNumber(text.substr(sign + 1));
    definition.offset += text[sign] == '+' ? term : -term;
    return definition;
}

struct Job {
    struct Input {
        std::string name;
        bool isLibrary = false;
        bool whole = false;
    };

    std::string findLibrary(const std::string& name) const {
        const std::string file = name.starts_with(':') ? name.substr(1) : "lib" + name + ".a";
        for (const std::filesystem::path& folder : libraryFolders)
            if (std::error_code unreadable; is_regular_file(folder / file, unreadable))
                return folder / file;
        throw InputError("cannot find -l{}; name the folder of {} with -L", name, file);
    }

    void run() const {
        if (inputs.empty())
            throw InputError("no input files; see --help");
        std::vector<LinkInput> loaded;
        for (const Input& input : inputs) {
            const std::string path = input.isLibrary ? findLibrary(input.name) : input.name;
            std::string contents = readFile(path);
            if (isArchive(contents))
                loaded.push_back({readArchive(std::move(contents), path), !input.whole});
            else
                loaded.push_back({{readElf(std::move(contents), path)}});
        }
        const LinkResult result = link(std::move(loaded), options);
        std::vector<Output> outputs{{output, std::string(asText(writeElf(result.executable)))}};
        if (!mapFile.empty())
            outputs.push_back({mapFile, result.map});
        writeOutputs(outputs);
        if (printMap)
            fmt::print("{}", result.map);
    }

    LinkOptions options;
    std::vector<Input> inputs;
    std::vector<std::filesystem::path> libraryFolders;
    std::string output = "a.out";
    std::string mapFile;
    bool printMap = false;
    bool wholeArchives = false;
};

void addLayoutOptions(Command& command, LinkOptions& options) {
    for (const std::string section : {"text", "data", "bss"})
        command.option("T" + section, "ADDRESS", "where ." + section + " starts, in hexadecimal",
                       [&options, section](const std::string& address) {
                           options.sectionStarts["." + section] = parseNumber(address, 16);
                       });
    command.option("section-start", "NAME=ADDRESS", "where any section starts",
                   [&](const std::string& text) {
                       const auto [name, address] = splitAssignment(text, "--section-start");
                       options.sectionStarts[name] = parseNumber(address, 16);
                   });
    command.option("stack", "SIZE", "the stack's size in bytes (4096)",
                   [&](const std::string& size) {
                       options.definitions["_stack_size"] = {"", parseNumber(size)};
                   });
    command.flag("flat", "put data straight after code, with no stack", options.flat);
    command.flag("gc-sections", "drop sections that nothing uses", options.dropUnusedSections);
    command.option("no-gc-sections", "", "",
                   [&](const std::string&) { options.dropUnusedSections = false; });
    command.option("T script", "FILE", "", [](const std::string&) {
        throw InputError("linker scripts are not supported; place sections with -Ttext, -Tdata, "
                         "-Tbss and --section-start");
    });
    command.option("m", "NAME", "", [](const std::string& name) {
        if (!name.starts_with("avr32elf_ap700"))
            throw InputError("unknown emulation `{}'; only avr32elf_ap7000 is supported", name);
    });
    command.option("r relocatable shared", "", "", [](const std::string&) {
        throw InputError("only executables can be made; to bundle objects, use ar");
    });
}

void addSymbolOptions(Command& command, LinkOptions& options) {
    command.option("e entry", "SYMBOL", "the entry point (_start)", [&](const std::string& entry) {
        if (startsWithDigit(entry))
            options.entryAddress = parseNumber(entry);
        else
            options.entry = entry;
    });
    command.option("defsym", "NAME=VALUE", "define a symbol: a number, or symbol+number",
                   [&](const std::string& text) {
                       const auto [name, value] = splitAssignment(text, "--defsym");
                       options.definitions[name] = parseDefinition(value);
                   });
    command.option("u undefined", "SYMBOL", "link this symbol, used or not",
                   [&](const std::string& name) { options.required.push_back(name); });
    command.flag("S strip-debug", "leave out debug sections", options.stripDebug);
    command.option("s strip-all", "", "leave out symbols too",
                   [&](const std::string&) { options.stripDebug = options.stripSymbols = true; });
}

} // namespace

int main(int argc, char** argv) {
    Job job;
    Command command(
        "tonebench-avr32-ld",
        "[options] FILE...\nLinks AVR32 objects and archives into an executable for the STK1000.");
    job.options.warn = [&](const std::string& message) { command.print(message); };
    command.option("o output", "FILE", "the executable to write (a.out)",
                   [&](const std::string& path) { job.output = path; });
    command.option("l library", "NAME", "link what is needed of libNAME.a",
                   [&](const std::string& name) {
                       job.inputs.push_back({name, true, job.wholeArchives});
                   });
    command.option("L library-path", "FOLDER", "look here for libraries",
                   [&](const std::string& folder) { job.libraryFolders.emplace_back(folder); });
    command.flag("whole-archive", "link every member of the archives that follow",
                 job.wholeArchives);
    command.option("no-whole-archive", "", "",
                   [&](const std::string&) { job.wholeArchives = false; });
    command.option("Map", "FILE", "write where everything went",
                   [&](const std::string& path) { job.mapFile = path; });
    command.flag("M print-map", "print the same", job.printMap);
    addSymbolOptions(command, job.options);
    addLayoutOptions(command, job.options);
    command.ignore("( ) start-group end-group relax no-relax direct-data no-direct-data static "
                   "Bstatic nostdlib g X n EB");
    command.ignore("O", "LEVEL");
    return command.run(
        argc, argv,
        [&](const std::string& path) {
            job.inputs.push_back({path, false, job.wholeArchives});
        },
        [&] { job.run(); });
}
