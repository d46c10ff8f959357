#pragma once

#include <QIcon>

namespace tonebench::gui {

enum class Glyph : uint8_t {
    Open,
    Run,
    Pause,
    Step,
    Reset,
    Settings,
    Watch,
    Sound,
    Muted,
    Previous,
    Next,
    ZoomIn,
    ZoomOut,
    Close,
    Logo,
    Home,
    Board,
    Rewind,
    StepOver,
    StepInto,
    StepOut,
    StepBack,
    StepBackOver,
    RunBack,
    Breakpoint,
};

/// A line drawing that is sharp at any size and follows the theme.
QIcon iconOf(Glyph glyph);

} // namespace tonebench::gui
