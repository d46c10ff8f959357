#pragma once

class QMainWindow;

namespace tonebench::gui {

/// How to read the graphs and work the window, and every shortcut of its menus. It does not wait.
void showGuide(QMainWindow& window);

} // namespace tonebench::gui
