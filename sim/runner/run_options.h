#pragma once

#include "sim/formats/overwrite_guard.h"
#include "sim/runner/board.h"

#include <filesystem>

namespace tonebench {

/// The longest that a user can state. It leaves room to add two, and to run a little beyond their
/// sum.
constexpr Time kLongestTime = Time{100} * 24 * 3600 * kSecond;
/// Of one turn of a knob.
constexpr int kMostDetents = 10'000;

/// A control that is held from a time, for a time.
struct Press {
    std::string control;
    Time at = 0;
    Time duration = 0;
};

/// A knob that is turned from a time on.
struct Turn {
    std::string control;
    int detents = 0; ///< Clockwise when positive.
    Time at = 0;
    Time duration = 0; ///< The detents are spread over it. 0 is as fast as a hand turns.
};

/// An axis that goes to a position at a time, and stays there.
struct Move {
    std::string control;
    double to = 0; ///< From -1 to 1.
    Time at = 0;
};

/// One change of a knob's contacts, for replaying a hand exactly.
struct KnobStep {
    std::string control;
    bool clockwise = true;
    Time at = 0;
};

/// A script for the controls.
struct Gestures {
    std::vector<Press> presses;
    std::vector<Turn> turns;
    std::vector<Move> moves;
    std::vector<KnobStep> knobSteps{};
};

/// Bytes that are typed into the serial port from a time on.
struct SerialText {
    std::string text;
    Time at = 0;
};

/// A user's peripheral.
struct VerilogModule {
    std::filesystem::path file;
    uint32_t address = 0;
};

/// A run as the user asked for it. Times count from power-on.
struct RunOptions : Gestures {
    std::string firmware; ///< A file, or a bundled name. Empty for the default firmware.
    std::string board;    ///< Empty to infer it from the image.
    Settings settings;
    EngineOptions engine;

    Time duration = kNever;
    std::vector<SerialText> serial;

    std::vector<std::string> probes;
    std::string starved; ///< Empty for the bundled firmware's own condition, if it has one.

    std::filesystem::path wav;
    std::filesystem::path report;
    std::filesystem::path vcd{};

    std::vector<Time> resets{};       ///< When the reset button is pressed.
    std::vector<std::string> scope{}; ///< Pins to watch from the start.
    bool profile = false; ///< Counts the cycles of every instruction, at some cost in speed.
    std::vector<std::string> rtl{}; ///< From BoardInfo::twins.
    std::vector<VerilogModule> verilog{};
};

// Each parser throws InputError.

/// `2s`, `1.5 s`, `250ms`, `40us`.
Time parseTime(std::string_view text);
/// `SW7@500ms+100ms`.
Press parsePress(std::string_view text);
/// `KNOB3=4@1s+500ms`, or `KNOB3=-1@1s`.
Turn parseTurn(std::string_view text);
/// `JOYY=0.5@1s`.
Move parseMove(std::string_view text);
/// `version\n@2s`, with C's escapes.
SerialText parseSerialText(std::string_view text);
/// `KEY=VALUE`.
Settings::value_type parseSetting(std::string_view text);

/// In the unit that suits it: `1.5 s`, `250 ms`.
std::string formatTime(Time time);

} // namespace tonebench
