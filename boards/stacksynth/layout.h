#pragma once

#include "sim/runner/board.h"

namespace tonebench::stacksynth {

// Control `c` of module `m` has the number m * kControlsPerModule + c, and indicators likewise.
constexpr size_t kKeys = 12;
constexpr size_t kKnobs = 4;
constexpr size_t kFirstKey = 0;
constexpr size_t kFirstKnob = kFirstKey + kKeys;
constexpr size_t kJoy = kFirstKnob + kKnobs;
constexpr size_t kJoyX = kJoy + 1;
constexpr size_t kJoyY = kJoy + 2;
constexpr size_t kControlsPerModule = kJoy + 3;

constexpr size_t kLed = 0;
constexpr size_t kOled = 1;
constexpr size_t kIndicatorsPerModule = 2;

/// The colour of a lit pixel.
constexpr uint32_t kOledRgb = 0x8fdcff;

/// Adds the controls and indicators of one more module, at their places in drawing.svg.
inline void addModule(Panel& panel, size_t module) {
    using Kind = ControlInfo::Kind;
    constexpr size_t kMiddleC = 60;
    constexpr double kModuleWidth = 490;
    constexpr double kKeyPitch = kModuleWidth / 7;
    const double left = kModuleWidth * static_cast<double>(module);
    const std::string prefix = module == 0 ? "" : std::to_string(module + 1) + ".";
    const auto add = [&](ControlInfo control) {
        control.name = prefix + control.name;
        control.area.x += left;
        control.module = module;
        panel.controls.push_back(std::move(control));
    };

    double edge = 0; // Of the next white key.
    for (size_t key = 0; key < kKeys; ++key) {
        const bool black = "wbwbwwbwbwbw"[key] == 'b';
        add({.name = "KEY" + std::to_string(key),
             .kind = black ? Kind::BlackKey : Kind::WhiteKey,
             .area = black ? Area{edge - 21, 222, 42, 104} : Area{edge + 2, 222, 66, 172},
             .key = {"AWSEDFTGYHUJ"[key]},
             .note = static_cast<int>(kMiddleC + kKeys * module + key)});
        edge += black ? 0 : kKeyPitch;
    }
    for (size_t knob = 0; knob < kKnobs; ++knob) {
        add({.name = "KNOB" + std::to_string(knob),
             .kind = Kind::Knob,
             .area = {116 + 70 * static_cast<double>(knob), 136, 48, 48},
             .key = {"1234"[knob]},
             .lessKey = {"ZCBM"[knob]},
             .moreKey = {"XVN,"[knob]},
             .stepsPerDetent = 2});
    }
    constexpr Area kStick{22, 130, 64, 64};
    add({.name = "JOY", .kind = Kind::Stick, .area = kStick, .key = "5"});
    add({.name = "JOYX", .kind = Kind::AxisX, .area = kStick, .lessKey = "K", .moreKey = ";"});
    add({.name = "JOYY", .kind = Kind::AxisY, .area = kStick, .lessKey = "L", .moreKey = "O"});

    panel.indicators.push_back(
        {prefix + "LED", IndicatorInfo::Kind::Led, {left + 58, 98, 11, 7}, 0x4dff6a});
    panel.indicators.push_back(
        {prefix + "OLED", IndicatorInfo::Kind::Display, {left + 101, 32, 288, 72}});
}

inline Panel layOut(std::string_view drawingSvg, size_t modules) {
    Panel panel;
    panel.drawingSvg = drawingSvg;
    panel.modules = modules;
    panel.shortestTouch = 60 * kMillisecond; // Firmware commonly scans its keys every 50 ms.
    for (size_t module = 0; module < modules; ++module)
        addModule(panel, module);
    return panel;
}

} // namespace tonebench::stacksynth
