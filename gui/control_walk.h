#pragma once

#include "sim/runner/board.h"

/// The way from control to control by the arrow keys. It leaves out axes, and what is not drawn.
namespace tonebench::gui {

enum class Heading : uint8_t { Left, Right, Up, Down };

/// Module by module, and row by row from the top left.
std::vector<size_t> walkingOrder(const Panel& panel);
/// Left and right follow that order, and so reach every control. Up and down go to the nearest.
size_t walkFrom(const Panel& panel, size_t control, Heading heading);

} // namespace tonebench::gui
