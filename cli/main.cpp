#include "boards/registry.h"
#include "cli/commands.h"
#include "cli/terminal.h"
#include "sim/formats/tool_error.h"

namespace tonebench::cli {

int execute(const PrintCommand& command, const Catalogue& /*catalogue*/) {
    std::fputs(command.text.c_str(), stdout);
    return 0;
}

} // namespace tonebench::cli

int main(int argc, char** argv) {
    using namespace tonebench;
    constexpr int kBadInput = 2;
    try {
        const Catalogue catalogue(allBoards());
        const int status = std::visit(
            [&catalogue](const auto& command) { return cli::execute(command, catalogue); },
            cli::parseCommandLine(argc, argv));
        // A reader that has seen enough and closed the pipe is no failure.
        if ((std::fflush(stdout) != 0 || std::ferror(stdout) != 0) && !cli::interrupted())
            throw InputError("cannot write to standard output; check where it leads");
        return status;
    } catch (const std::exception& error) {
        if (const auto* refusal = dynamic_cast<const ToolError*>(&error))
            for (const std::string& line : refusal->transcript())
                cli::say(line);
        cli::say(std::string("tonebench: ") + error.what());
        return kBadInput;
    }
}
