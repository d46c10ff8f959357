#include "firmware/toolchain/listing/listing.h"
#include "firmware/toolchain/programs/command.h"
#include "sim/formats/image.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <map>
#include <sstream>

using namespace tonebench;
using namespace tonebench::toolchain;

namespace {

/// Gives the file, number or text of each source line as the code reaches it.
class SourceNotes {
public:
    SourceNotes(const std::string& path, bool numbers, bool text)
        : image_(loadImage(path)), numbers_(numbers), text_(text) {}

    std::string operator()(uint32_t address) {
        const std::optional<SourceLine> line = image_.sourceLineAt(address);
        if (!line || line == last_)
            return "";
        last_ = line;
        std::string note = numbers_ ? fmt::format("{}:{}\n", line->file, line->line) : "";
        if (text_ && line->line - 1 < linesOf(line->file).size())
            note += linesOf(line->file)[line->line - 1] + "\n";
        return note;
    }

private:
    const std::vector<std::string>& linesOf(const std::string& path) {
        const auto [entry, isNew] = files_.try_emplace(path);
        try {
            std::istringstream text(isNew ? readTextFile(path) : "");
            for (std::string line; std::getline(text, line);)
                entry->second.push_back(line);
        } catch (const InputError& error) {
            fmt::print(stderr, "warning: {}\n", error.what());
        }
        return entry->second;
    }

    Image image_;
    bool numbers_;
    bool text_;
    std::optional<SourceLine> last_;
    std::map<std::string, std::vector<std::string>> files_;
};

ElfFile rawFile(const std::string& contents, const std::string& path) {
    ElfFile file;
    file.name = path;
    ElfSection& section = file.sections.emplace_back();
    section.name = ".data";
    section.flags = SHF_ALLOC | SHF_WRITE;
    section.bytes.assign(contents.begin(), contents.end());
    return file;
}

struct Job {
    void run() {
        code |= options.disassembleData || source;
        if (!(header || sections || symbols || options.showRelocations || contents || code))
            throw InputError("say what to show, such as -d for the code; see --help");
        for (const std::string& path : paths.empty() ? std::vector<std::string>{"a.out"} : paths) {
            std::string bytes = readFile(path);
            if (raw) {
                show(rawFile(bytes, path));
            } else if (isArchive(bytes)) {
                for (ElfFile& member : readArchive(std::move(bytes), path))
                    show(std::move(member));
            } else {
                show(readElf(std::move(bytes), path));
            }
        }
    }

    void show(ElfFile file) {
        for (ElfSection& section : file.sections) {
            section.address += adjustment;
            section.loadAddress += adjustment;
        }
        for (ElfSymbol& symbol : file.symbols)
            symbol.value += symbol.section >= 0 ? adjustment : 0;
        options.annotate = nullptr;
        if ((lineNumbers || source) && file.isExecutable && adjustment == 0)
            options.annotate = SourceNotes(file.name, lineNumbers, source);

        fmt::print("\n{}:     file format {}\n", file.name, raw ? "binary" : "elf32-avr32");
        fmt::print("{}\n",
                   header ? fmt::format("architecture: avr32\nstart address {:#010x}\n", file.entry)
                          : "");
        fmt::print("{}", sections ? listSections(file, options) : "");
        fmt::print("{}", symbols ? listSymbols(file) : "");
        fmt::print("{}", options.showRelocations && !code ? listRelocations(file, options) : "");
        fmt::print("{}", contents ? listContents(file, options) : "");
        fmt::print("{}", code ? listCode(file, options) : "");
    }

    ListingOptions options;
    std::vector<std::string> paths;
    uint32_t adjustment = 0;
    bool raw = false;
    bool header = false;
    bool sections = false;
    bool symbols = false;
    bool contents = false;
    bool code = false;
    bool lineNumbers = false;
    bool source = false;
};

} // namespace

int main(int argc, char** argv) {
    Job job;
    ListingOptions& options = job.options;
    Command command(
        "tonebench-avr32-objdump",
        "OPTIONS FILE...\nShows what is in AVR32 objects, archives, executables and raw images.");
    command.singleDashWords = false;
    command.flag("d disassemble", "disassemble the code", job.code);
    command.flag("D disassemble-all", "disassemble every section", options.disassembleData);
    command.flag("S source", "disassemble an executable, with its source", job.source);
    command.flag("l line-numbers", "with -d on an executable: show files and lines",
                 job.lineNumbers);
    command.flag("f file-headers", "show the entry point", job.header);
    command.flag("h section-headers", "list the sections", job.sections);
    command.flag("t syms", "list the symbols", job.symbols);
    command.flag("r reloc", "list the relocations", options.showRelocations);
    command.option("x all-headers", "", "the same as -fhtr", [&](const std::string&) {
        job.header = job.sections = job.symbols = options.showRelocations = true;
    });
    command.flag("s full-contents", "show the bytes of the sections", job.contents);
    command.option("j section", "NAME", "only this section",
                   [&](const std::string& name) { options.sections.push_back(name); });
    command.option(
        "b target", "FORMAT", "binary: the file is a raw image", [&](const std::string& format) {
            job.raw = format == "binary";
            if (!job.raw && format != "elf32-avr32")
                throw InputError("unknown format `{}'; use binary or elf32-avr32", format);
        });
    command.option("adjust-vma", "OFFSET", "add this to every address",
                   [&](const std::string& text) { job.adjustment = parseNumber(text); });
    command.option("start-address", "ADDRESS", "begin here",
                   [&](const std::string& text) { options.startAddress = parseNumber(text); });
    command.option("stop-address", "ADDRESS", "end here",
                   [&](const std::string& text) { options.stopAddress = parseNumber(text); });
    command.flag("z disassemble-zeroes", "do not skip runs of zeros", options.showZeros);
    command.option("no-show-raw-insn", "", "leave out the bytes of instructions",
                   [&](const std::string&) { options.showBytes = false; });
    command.ignore("m architecture E", "NAME");
    command.ignore("w wide");
    return command.run(
        argc, argv, [&](const std::string& path) { job.paths.push_back(path); },
        [&] { job.run(); });
}
