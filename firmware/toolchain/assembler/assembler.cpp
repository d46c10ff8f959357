#include "firmware/toolchain/assembler/assembler.h"

#include "firmware/toolchain/assembler/dwarf.h"
#include "firmware/toolchain/assembler/emitter.h"
#include "firmware/toolchain/assembler/instructions.h"
#include "firmware/toolchain/assembler/macros.h"
#include "firmware/toolchain/assembler/relaxation.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <filesystem>

namespace tonebench::toolchain {
namespace {

using namespace assembly;
namespace fs = std::filesystem;

class Assembler {
public:
    explicit Assembler(const AssemblerOptions& options) : options_(options) {
        addDataDirectives(directives_, unit_);
        addSectionDirectives(directives_, unit_);
        addSymbolDirectives(directives_, unit_);
        addDebugDirectives(directives_, unit_);
        macros_.addDirectives(directives_);
        addFileDirectives();
    }

    ElfFile run(const std::vector<SourceText>& sources) {
        for (const std::string& definition : options_.definitions)
            read({"--defsym", definition});
        for (const SourceText& source : sources) {
            if (unit_.sourceName.empty())
                unit_.sourceName = source.name;
            read(source);
        }
        macros_.reportUnclosed(errors_);
        errors_.throwIfAny();

        for (Section& section : unit_.sections) {
            for (const auto& entry : section.subsections) {
                if (!entry.second.literals.empty()) {
                    unit_.moveTo({&section, entry.first});
                    unit_.placeLiterals();
                }
            }
        }
        reserveLineTable(unit_);
        relax(unit_, errors_);
        ElfFile object = emitObject(unit_, options_, errors_);
        addLineTable(unit_, object);
        return object;
    }

private:
    void read(const SourceText& text) {
        source_.pushFile(text.name, text.text);
        while (const std::optional<Statement> statement = source_.next()) {
            unit_.location = statement->location;
            try {
                if (macros_.skipping())
                    macros_.skip(statement->text);
                else
                    assembleStatement(Scanner(statement->text));
            } catch (const InputError& error) {
                errors_.add(statement->location, error.what());
            }
        }
    }

    void assembleStatement(Scanner scanner) {
        std::string_view word = scanner.word();
        for (; !word.empty() && scanner.accept(":"); word = scanner.word())
            unit_.defineLabel(word);
        if (word.empty()) {
            if (!scanner.atEnd())
                throw InputError(
                    "a statement cannot start with `{}'; comments are written #, // or /* */",
                    scanner.takeRest().substr(0, 20));
            return;
        }

        const std::string keyword = lowered(word);
        if (isNameStart(word.front()) && scanner.accept("=")) {
            assign(unit_, word, Expression::parse(scanner, unit_));
        } else if (const auto directive = directives_.find(keyword);
                   directive != directives_.end()) {
            directive->second(scanner);
        } else if (macros_.expand(keyword, scanner) || keyword.starts_with(".cfi_")) {
            return;
        } else if (keyword.starts_with('.')) {
            throw InputError("unknown directive `{}'", word);
        } else {
            noteLine();
            addInstruction(unit_, keyword, scanner.takeRest(), options_.ap7000Only);
        }
        scanner.expectEnd();
    }

    void noteLine() {
        if (!options_.lineNumbers || unit_.hasCompilerLines)
            return;
        const auto [file, isNew] =
            fileNumbers_.emplace(unit_.location.file, fileNumbers_.size() + 1);
        if (isNew)
            unit_.lineFiles[file->second] = *unit_.location.file;
        std::vector<LineRow>& rows = unit_.place().section->lines;
        if (rows.empty() || rows.back().file != file->second ||
            rows.back().line != unit_.location.line)
            rows.push_back({&unit_.here(), file->second, unit_.location.line});
    }

    /// Looks in the current folder, the include folders, and beside the including file.
    std::string findFile(const std::string& name) const {
        std::vector<fs::path> folders = {""};
        folders.insert(folders.end(), options_.includeFolders.begin(),
                       options_.includeFolders.end());
        folders.push_back(fs::path(*unit_.location.file).parent_path());
        for (const fs::path& folder : folders) {
            std::error_code unreadable;
            if (std::string path = (folder / name).string();
                fs::is_regular_file(path, unreadable)) {
                if (options_.included)
                    options_.included(path);
                return path;
            }
        }
        throw InputError("cannot find `{}'; name its folder with -I", name);
    }

    /// Includes that repeat or branch would otherwise take all the memory, or for ever.
    std::string counted(std::string contents) {
        constexpr size_t kMostIncludes = 100'000;
        includedBytes_ += contents.size();
        if (++includes_ > kMostIncludes || includedBytes_ > kMaxInputBytes) {
            source_.clear();
            throw InputError("more than {} files or {} MB are included; check the repeats",
                             kMostIncludes, kMaxInputBytes >> 20);
        }
        return contents;
    }

    void includeBinary(Scanner& scanner) {
        const std::string contents = counted(readFile(findFile(scanner.string())));
        const auto size = static_cast<int64_t>(contents.size());
        const int64_t skip =
            scanner.accept(",") ? parseInRange(scanner, unit_, "the offset", 0, size) : 0;
        const int64_t count = scanner.accept(",")
                                  ? parseInRange(scanner, unit_, "the count", 0, size - skip)
                                  : size - skip;
        unit_.bytes().insert(unit_.bytes().end(), contents.begin() + skip,
                             contents.begin() + skip + count);
    }

    void addFileDirectives() {
        directives_[".include"] = [this](Scanner& scanner) {
            const std::string path = findFile(scanner.string());
            source_.pushFile(path, counted(readTextFile(path)));
        };
        directives_[".incbin"] = [this](Scanner& scanner) { includeBinary(scanner); };
        directives_[".end"] = [this](Scanner&) { source_.clear(); };
        directives_[".error"] = directives_[".err"] = [](Scanner& scanner) {
            throw InputError("{}",
                             scanner.atEnd() ? "the source reached .error" : scanner.string());
        };
        directives_[".warning"] = directives_[".print"] = [this](Scanner& scanner) {
            const std::string message = located(unit_.location, "warning: " + scanner.string());
            if (options_.warn)
                options_.warn(message);
        };
    }

    const AssemblerOptions& options_;
    Source source_;
    Unit unit_;
    Macros macros_{source_, unit_};
    Directives directives_;
    Errors errors_;
    std::map<const std::string*, unsigned> fileNumbers_;
    size_t includes_ = 0;
    size_t includedBytes_ = 0;
};

} // namespace

ElfFile assemble(const std::vector<SourceText>& sources, const AssemblerOptions& options) {
    return Assembler(options).run(sources);
}

} // namespace tonebench::toolchain
