#include "cli/commands.h"
#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"

#include <fmt/core.h>

#include <list>

namespace tonebench::cli {
namespace {

namespace fs = std::filesystem;

/// In a template's Makefile, between double quotes of the shell, it stands for the programs'
/// folder.
constexpr std::string_view kProgramsMark = "@TONEBENCH_BIN@";

std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string escapedForMake(const std::string& path) {
    std::string escaped;
    for (const char letter : path) {
        if (std::string_view("\\\"`$#").find(letter) != std::string_view::npos)
            escaped += '\\';
        escaped.append(letter == '$' ? 2 : 1, letter);
    }
    return escaped;
}

std::string quotedForShell(const std::string& word) {
    const bool plain = word.find_first_of(" \t\n\\\"'`$&|;<>()[]{}*?!#~") == std::string::npos;
    return plain ? word : "'" + replaced(word, "'", R"('\'')") + "'";
}

/// By their paths within the folder.
std::vector<fs::path> filesIn(const fs::path& folder) {
    std::vector<fs::path> files;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder, error))
        if (entry.is_regular_file())
            files.push_back(entry.path().lexically_relative(folder));
    return files;
}

void makeFolder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error)
        throw InputError("cannot make the folder '{}': {}; choose another", folder.string(),
                         error.message());
}

} // namespace

int execute(const NewCommand& command, const Catalogue& catalogue) {
    if (command.folder.empty())
        throw InputError("name a board and a folder, as in 'tonebench new {} beep'",
                         catalogue.boards().front().name);
    const BoardInfo& board = catalogue.board(command.board);
    const fs::path share = Catalogue::installedFolder().parent_path();
    const fs::path source = share / "sdk" / board.name / "template";
    const std::vector<fs::path> files = filesIn(source);
    if (files.empty())
        throw InputError("there is no project template in '{}'; build or install Tonebench again",
                         source.string());

    for (const fs::path& file : files) {
        std::error_code error;
        if (fs::exists(fs::symlink_status(command.folder / file, error)))
            throw InputError("'{}' is already there, so nothing was written; choose another folder",
                             (command.folder / file).string());
    }

    // None appears until all have been written.
    const std::string programs = escapedForMake(share.parent_path().parent_path() / "bin");
    std::list<OutputFile> outputs;
    for (const fs::path& file : files) {
        makeFolder((command.folder / file).parent_path());
        outputs.emplace_back(command.folder / file)
            .write(replaced(readFile(source / file), kProgramsMark, programs));
    }
    for (OutputFile& output : outputs)
        output.commit();

    fmt::print("Made a project for the {} in {}. To build it and hear it:\n\n"
               "  cd {}\n  make run\n",
               board.name, command.folder.string(), quotedForShell(command.folder));
    return 0;
}

} // namespace tonebench::cli
