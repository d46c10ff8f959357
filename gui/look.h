#pragma once

namespace tonebench::gui {

/// Gives the application its flat style and its focus ring. Once, before any widget is made.
void installLook();

} // namespace tonebench::gui
