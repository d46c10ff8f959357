#include "sim/devices/de1soc/scan_codes.h"

namespace tonebench::de1soc {

namespace {

constexpr uint8_t kExtended = 0xe0;
constexpr uint8_t kBreak = 0xf0;
constexpr uint16_t kPrintScreen = 0xe07c;
constexpr uint16_t kPause = 0xe114;

// clang-format off
constexpr Ps2Key kKeys[] = {
    {"A", 0x1c}, {"B", 0x32}, {"C", 0x21}, {"D", 0x23}, {"E", 0x24}, {"F", 0x2b}, {"G", 0x34},
    {"H", 0x33}, {"I", 0x43}, {"J", 0x3b}, {"K", 0x42}, {"L", 0x4b}, {"M", 0x3a}, {"N", 0x31},
    {"O", 0x44}, {"P", 0x4d}, {"Q", 0x15}, {"R", 0x2d}, {"S", 0x1b}, {"T", 0x2c}, {"U", 0x3c},
    {"V", 0x2a}, {"W", 0x1d}, {"X", 0x22}, {"Y", 0x35}, {"Z", 0x1a},
    {"0", 0x45}, {"1", 0x16}, {"2", 0x1e}, {"3", 0x26}, {"4", 0x25},
    {"5", 0x2e}, {"6", 0x36}, {"7", 0x3d}, {"8", 0x3e}, {"9", 0x46},
    {"SEMICOLON", 0x4c, ";"}, {"COMMA", 0x41, ","}, {"PERIOD", 0x49, "."}, {"SLASH", 0x4a, "/"},
    {"APOSTROPHE", 0x52, "'"}, {"GRAVE", 0x0e, "`"}, {"MINUS", 0x4e, "-"}, {"EQUALS", 0x55, "="},
    {"LBRACKET", 0x54, "["}, {"RBRACKET", 0x5b, "]"}, {"BACKSLASH", 0x5d, "\\"},
    {"SPACE", 0x29, "Space"}, {"ENTER", 0x5a, "Return"}, {"TAB", 0x0d, "Tab"},
    {"BACKSPACE", 0x66, "Backspace"}, {"ESC", 0x76, "Esc"}, {"CAPSLOCK", 0x58, "CapsLock"},
    {"LSHIFT", 0x12, "Shift"}, {"LCTRL", 0x14, "Control"}, {"LALT", 0x11, "Alt"},
    {"LGUI", 0xe01f, "Meta"}, {"RSHIFT", 0x59, "Right Shift"}, {"RCTRL", 0xe014, "Right Control"},
    {"RALT", 0xe011, "Right Alt"}, {"RGUI", 0xe027, "Right Meta"}, {"MENU", 0xe02f, "Menu"},
    {"UP", 0xe075, "Up"}, {"DOWN", 0xe072, "Down"}, {"LEFT", 0xe06b, "Left"},
    {"RIGHT", 0xe074, "Right"}, {"INSERT", 0xe070, "Ins"}, {"DELETE", 0xe071, "Del"},
    {"HOME", 0xe06c, "Home"}, {"END", 0xe069, "End"}, {"PAGEUP", 0xe07d, "PgUp"},
    {"PAGEDOWN", 0xe07a, "PgDown"},
    {"F1", 0x05}, {"F2", 0x06}, {"F3", 0x04}, {"F4", 0x0c}, {"F5", 0x03}, {"F6", 0x0b},
    {"F7", 0x83}, {"F8", 0x0a}, {"F9", 0x01}, {"F10", 0x09}, {"F11", 0x78}, {"F12", 0x07},
    {"PRINTSCREEN", kPrintScreen, "Print"}, {"SCROLLLOCK", 0x7e, "ScrollLock"},
    {"PAUSE", kPause, "Pause"}, {"NUMLOCK", 0x77, "NumLock"},
    {"KP0", 0x70, "Num+0"}, {"KP1", 0x69, "Num+1"}, {"KP2", 0x72, "Num+2"}, {"KP3", 0x7a, "Num+3"},
    {"KP4", 0x6b, "Num+4"}, {"KP5", 0x73, "Num+5"}, {"KP6", 0x74, "Num+6"}, {"KP7", 0x6c, "Num+7"},
    {"KP8", 0x75, "Num+8"}, {"KP9", 0x7d, "Num+9"}, {"KPPERIOD", 0x71, "Num+."},
    {"KPPLUS", 0x79, "Num++"}, {"KPMINUS", 0x7b, "Num+-"}, {"KPSTAR", 0x7c, "Num+*"},
    {"KPSLASH", 0xe04a, "Num+/"}, {"KPENTER", 0xe05a, "Num+Enter"},
};
// clang-format on

} // namespace

std::vector<uint8_t> Ps2Key::repeat() const {
    const auto last = static_cast<uint8_t>(code);
    if (code == kPause)
        return {};
    if (code >> 8 == kExtended)
        return {kExtended, last};
    return {last};
}

std::vector<uint8_t> Ps2Key::make() const {
    if (code == kPause)
        return {0xe1, 0x14, 0x77, 0xe1, kBreak, 0x14, kBreak, 0x77};
    if (code == kPrintScreen)
        return {kExtended, 0x12, kExtended, 0x7c};
    return repeat();
}

std::vector<uint8_t> Ps2Key::release() const {
    const auto last = static_cast<uint8_t>(code);
    if (code == kPause)
        return {};
    if (code == kPrintScreen)
        return {kExtended, kBreak, 0x7c, kExtended, kBreak, 0x12};
    if (code >> 8 == kExtended)
        return {kExtended, kBreak, last};
    return {kBreak, last};
}

std::span<const Ps2Key> ps2Keys() {
    return kKeys;
}

} // namespace tonebench::de1soc
