#include "boards/de1soc/layout.h"

#include "sim/devices/de1soc/scan_codes.h"

#include <fmt/core.h>

#include <sstream>

namespace tonebench::de1soc {

namespace {

constexpr std::string_view kDrawing =
#include "drawing.inc"
    ;

/// Each key is NAME or NAME:WIDTH, and _ is a gap. The number pad is not drawn.
constexpr const char* kKeyRows[] = {
    "ESC _ F1 F2 F3 F4 _:0.5 F5 F6 F7 F8 _:0.5 F9 F10 F11 F12 _:0.25 PRINTSCREEN SCROLLLOCK PAUSE",
    "GRAVE 1 2 3 4 5 6 7 8 9 0 MINUS EQUALS BACKSPACE:2 _:0.25 INSERT HOME PAGEUP",
    "TAB:1.5 Q W E R T Y U I O P LBRACKET RBRACKET BACKSLASH:1.5 _:0.25 DELETE END PAGEDOWN",
    "CAPSLOCK:1.75 A S D F G H J K L SEMICOLON APOSTROPHE ENTER:2.25",
    "LSHIFT:2.25 Z X C V B N M COMMA PERIOD SLASH RSHIFT:2.75 _:1.25 UP",
    ("LCTRL:1.25 LGUI:1.25 LALT:1.25 SPACE:6.25 RALT:1.25 RGUI:1.25 MENU:1.25 RCTRL:1.25 _:0.25 "
     "LEFT DOWN RIGHT"),
};
constexpr Area kFirstKey{13.5, 446, 25, 17.5};
constexpr double kKeyGap = 1;

/// The course's synthesizers play the C major scale from C3 on the home row.
const std::map<std::string_view, int> kNotes{{"A", 48}, {"S", 50}, {"D", 52}, {"F", 53},
                                             {"J", 55}, {"K", 57}, {"L", 59}, {"SEMICOLON", 60}};

std::map<std::string, Area, std::less<>> keyAreas() {
    std::map<std::string, Area, std::less<>> areas;
    double y = kFirstKey.y;
    for (const char* row : kKeyRows) {
        std::istringstream keys(row);
        double x = kFirstKey.x;
        for (std::string key; keys >> key;) {
            std::istringstream parts(key);
            std::getline(parts, key, ':');
            double units = 1;
            if (!parts.eof())
                parts >> units;
            const double width = units * (kFirstKey.width + kKeyGap);
            areas[key] = {x, y, width - kKeyGap, kFirstKey.height};
            x += width;
        }
        y += kFirstKey.height + kKeyGap;
    }
    return areas;
}

void addKeyboard(Panel& panel) {
    const auto areas = keyAreas();
    for (const Ps2Key& key : ps2Keys()) {
        const auto area = areas.find(key.name);
        const auto note = kNotes.find(key.name);
        panel.controls.push_back({.name = fmt::format("PS2.{}", key.name),
                                  .kind = ControlInfo::Kind::ComputerKey,
                                  .area = area != areas.end() ? area->second : Area{},
                                  .key = std::string(key.hostKey.empty() ? key.name : key.hostKey),
                                  .note = note != kNotes.end() ? note->second : -1});
    }
    double x = 466;
    for (const char* light : {"PS2.SCROLL_LED", "PS2.NUM_LED", "PS2.CAPS_LED"}) {
        panel.indicators.push_back({.name = light, .area = {x, 505, 9, 4}, .rgb = 0x4ade80});
        x -= 23;
    }
}

/// As in a binary number, 0 is rightmost.
double columnOf(int bit) {
    return 272 - 27 * bit;
}

} // namespace

Panel layOut() {
    Panel panel;
    panel.drawingSvg = kDrawing;
    for (int n = 0; n < 10; ++n) {
        panel.controls.push_back({.name = fmt::format("SW{}", n),
                                  .kind = ControlInfo::Kind::SlideSwitch,
                                  .area = {columnOf(n) - 8, 391, 16, 28}});
        panel.indicators.push_back({.name = fmt::format("LEDR{}", n),
                                    .area = {columnOf(n) - 5.5, 379, 11, 6},
                                    .rgb = 0xff3b30});
    }
    for (int n = 0; n < 4; ++n)
        panel.controls.push_back(
            {.name = fmt::format("KEY{}", n), .area = {402.0 - 34 * n, 393, 26, 26}});
    panel.controls.push_back({.name = "HPS_KEY", .area = {450, 403, 16, 16}});
    for (int n = 0; n < 6; ++n)
        panel.indicators.push_back({.name = fmt::format("HEX{}", n),
                                    .kind = IndicatorInfo::Kind::SevenSegment,
                                    .area = {158.0 - 26 * n - 3 * (n >> 1), 335, 25, 37},
                                    .rgb = 0xff3b30});
    panel.indicators.push_back(
        {.name = "VGA", .kind = IndicatorInfo::Kind::Display, .area = {58, 8, 384, 288}});
    panel.indicators.push_back({.name = "HPS_LED", .area = {453, 393, 10, 5}, .rgb = 0x4ade80});
    addKeyboard(panel);
    return panel;
}

} // namespace tonebench::de1soc
