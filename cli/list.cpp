#include "cli/commands.h"
#include "sim/audio/signal_analysis.h"
#include "sim/kernel/pin.h"

#include <fmt/core.h>

#include <cmath>

namespace tonebench::cli {
namespace {

void listRow(std::string_view name, std::string_view text) {
    fmt::print("  {:<18} {}\n", name, text);
}

std::string_view nameOf(ControlInfo::Kind kind) {
    using Kind = ControlInfo::Kind;
    switch (kind) {
    case Kind::WhiteKey: return "white piano key";
    case Kind::BlackKey: return "black piano key";
    case Kind::Knob: return "knob with a push";
    case Kind::Stick: return "joystick's push";
    case Kind::AxisX: return "axis, left to right";
    case Kind::AxisY: return "axis, down to up";
    case Kind::SlideSwitch: return "slide switch";
    case Kind::ComputerKey: return "key of a keyboard";
    default: return "push button";
    }
}

std::string describe(const ControlInfo& control) {
    std::string text = fmt::format("{} ({})", nameOf(control.kind), optionsFor(control));
    if (!control.key.empty())
        text += ", key " + control.key;
    if (control.note >= 0)
        text += ", note " + nearestNote(440 * std::exp2((control.note - 69) / 12.0)).name;
    if (!control.lessKey.empty())
        text += fmt::format(", moved by the keys {} and {}", control.lessKey, control.moreKey);
    return text;
}

/// A board need not have one of every sort.
void listHeading(std::string_view heading, size_t entries) {
    if (entries != 0)
        fmt::print("\n{}:\n", heading);
}

void listPins(const BoardInfo& info) {
    const std::unique_ptr<Board> board = info.create({}, {EngineKind::Interpreter});
    const std::vector<NamedPin>& pins = board->system().pins();
    const auto portOf = [&pins](size_t pin) {
        return pins[pin].name.substr(0, pins[pin].name.find_last_not_of("0123456789") + 1);
    };
    listHeading("Pins, for --scope", pins.size());
    for (size_t first = 0, last = 0; first < pins.size(); first = ++last) {
        while (last + 1 < pins.size() && portOf(last + 1) == portOf(first))
            ++last;
        fmt::print("  {}{}\n", pins[first].name, last == first ? "" : " to " + pins[last].name);
    }
}

void listVerilog(const BoardInfo& info) {
    listHeading("Verilog twins, for --rtl", info.twins.size());
    for (const std::string& twin : info.twins)
        fmt::print("  {}\n", twin);
    const std::unique_ptr<Board> board = info.create({}, {EngineKind::Interpreter});
    const std::optional<Socket> socket = board->socket();
    if (!socket)
        return;
    std::string pins;
    for (const Net* net : socket->pins)
        pins += (pins.empty() ? "" : " ") + net->name();
    fmt::print("\nFor a peripheral of your own, with --verilog:\n");
    listRow("irq", socket->interruptName);
    listRow("pins, from bit 0", pins);
}

void listBoard(const BoardInfo& board) {
    fmt::print("{}: {}\n", board.name, board.title);
    listHeading("Controls", board.controls.size());
    for (const ControlInfo& control : board.controls)
        listRow(control.name, describe(control));
    if (board.panelFor)
        listRow("2.NAME",
                "the same control of a second module, and so on, where a setting adds one");
    listHeading("Indicators", board.indicators.size());
    for (const IndicatorInfo& indicator : board.indicators)
        listRow(indicator.name, indicator.isDisplay() ? "display"
                                : indicator.kind == IndicatorInfo::Kind::Led
                                    ? "LED"
                                    : "seven-segment digit");
    listPins(board);
    listVerilog(board);
    listHeading("Settings, for --set", board.settings.size());
    for (const SettingInfo& setting : board.settings)
        listRow(setting.name, fmt::format("{} (default: {})", setting.help, setting.defaultValue));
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
            listRow(board.name, board.title);
    }

    fmt::print("\nBundled firmware, for 'tonebench run NAME':\n");
    for (const BundledFirmware& firmware : bundled) {
        if (chosen == nullptr) {
            listRow(firmware.name, fmt::format("{} ({})", firmware.description, firmware.board));
        } else if (firmware.board == chosen->name) {
            listRow(firmware.name, firmware.description);
            for (const std::string& line : firmware.thingsToTry)
                listRow("", "- " + line);
        }
    }
    return 0;
}

} // namespace tonebench::cli
