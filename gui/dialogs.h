#pragma once

#include "sim/runner/live_simulation.h"

#include <QStringList>

class QWidget;

/// None of these waits: the board plays on while they are open.
namespace tonebench::gui {

/// Asks for the board's settings. `restart` throws InputError to refuse them.
void askSettings(QWidget* parent, const BoardInfo& board, const Settings& current,
                 std::function<void(const Settings&)> restart);

/// Asks for the starved condition and the probes, and sets them in the running simulation.
void askWhatToWatch(QWidget* parent, LiveSimulation& live, std::function<void()> changed);

/// Asks which of several boards an image is for. `open` throws InputError to refuse it.
void askBoard(QWidget* parent, const QStringList& boards,
              std::function<void(const std::string&)> open);

void askMidiFile(QWidget* parent, std::function<void(const std::string&)> chosen);
void askFileToOpen(QWidget* parent, const std::filesystem::path& folder,
                   std::function<void(const std::string&)> chosen);
/// `suggestion` has the extension that the file is to get.
void askFileToSave(QWidget* parent, const std::filesystem::path& suggestion,
                   std::function<void(const std::string&)> chosen);

} // namespace tonebench::gui
