#include "boards/registry.h"
#include "cli/commands.h"
#include "cli/terminal.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/formats/standard_streams.h"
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
    prepareStreams();
    const OverwriteGuard guard;
    try {
        const Catalogue catalogue(allBoards());
        const int status = std::visit(
            [&catalogue](const auto& command) { return cli::execute(command, catalogue); },
            cli::parseCommandLine(argc, argv));
        if (cli::interrupted()) // A reader that has seen enough, as `head` has, is no failure.
            return status;
        flushStandardOutput();
        // If that has failed, there is nowhere to say so.
        return std::ferror(stderr) != 0 ? kBadInput : status;
    } catch (const std::exception& error) {
        if (const auto* refusal = dynamic_cast<const ToolError*>(&error))
            for (const std::string& line : refusal->transcript())
                cli::say(line);
        cli::say(std::string("tonebench: ") + error.what());
        return kBadInput;
    }
}
