#pragma once

#include "sim/runner/firmware.h"

#include <QScrollArea>

namespace tonebench::gui {

/// In the order in which they are offered. Throws InputError if the bundled firmware is damaged.
std::vector<BundledFirmware> bundledFor(const Catalogue& catalogue, const BoardInfo& board);

/// Each board with its bundled firmware, and the files that were opened lately.
class StartPage : public QScrollArea {
public:
    explicit StartPage(QWidget* parent = nullptr);

    /// Given a bundled name with its board, or a path alone.
    std::function<void(const std::string& firmware, const std::string& board)> onChosen;
    std::function<void()> onBrowse;

    /// Throws InputError if the bundled firmware is damaged.
    void list(const Catalogue& catalogue, const QStringList& recentFiles);
};

} // namespace tonebench::gui
