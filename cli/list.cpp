#include "cli/commands.h"

#include <fmt/core.h>

namespace tonebench::cli {
namespace {

void row(std::string_view name, std::string_view text) {
    fmt::print("  {:<12} {}\n", name, text);
}

void listBoard(const BoardInfo& board) {
    fmt::print("{}: {}\n\nControls, for --press:\n", board.name, board.title);
    for (const ControlInfo& control : board.controls)
        row(control.name, control.key.empty() ? "push button" : "push button, key " + control.key);
    fmt::print("\nIndicators:\n");
    for (const IndicatorInfo& indicator : board.indicators)
        row(indicator.name, "LED");
    fmt::print("\nSettings, for --set:\n");
    for (const SettingInfo& setting : board.settings)
        row(setting.name, fmt::format("{} (default: {})", setting.help, setting.defaultValue));
}

} // namespace

int execute(const ListCommand& command, const Catalogue& catalogue) {
    const BoardInfo* chosen = command.board.empty() ? nullptr : &catalogue.board(command.board);
    const std::vector<BundledFirmware> bundled = catalogue.bundled();
    if (chosen != nullptr) {
        listBoard(*chosen);
    } else {
        fmt::print("Boards ('tonebench list BOARD' tells more):\n");
        for (const BoardInfo& board : catalogue.boards())
            row(board.name, board.title);
    }

    fmt::print("\nBundled firmware, for 'tonebench run NAME':\n");
    for (const BundledFirmware& firmware : bundled) {
        if (chosen == nullptr) {
            row(firmware.name, fmt::format("{} ({})", firmware.description, firmware.board));
        } else if (firmware.board == chosen->name) {
            row(firmware.name, firmware.description);
            for (const std::string& line : firmware.thingsToTry)
                row("", "- " + line);
        }
    }
    return 0;
}

} // namespace tonebench::cli
