#pragma once

#include "gui/theme.h"

#include <QStringList>

class QSettings;

namespace tonebench::gui {

/// What the window remembers from one start to the next.
struct Preferences {
    static constexpr int kMostRecentFiles = 10;

    ThemeChoice theme = ThemeChoice::System;
    QString device; ///< Empty for the default one.
    int volumePercent = 100;
    bool muted = false;
    QStringList recentFiles; ///< Newest first.
    QByteArray geometry;

    static Preferences read(const QSettings& store);
    void write(QSettings& store) const;

    void noteRecent(const QString& path);
    /// Loudness follows the slider more evenly when the gain is its square.
    double gain() const { return volumePercent * volumePercent / 1e4; }
    bool operator==(const Preferences&) const = default;
};

} // namespace tonebench::gui
