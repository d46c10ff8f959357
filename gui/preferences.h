#pragma once

#include "gui/theme.h"

#include <QStringList>
#include <QVariantMap>

class QSettings;

namespace tonebench::gui {

/// How the user last set up one firmware in the window.
struct KeptSetUp {
    QString firmware; ///< A bundled name, or a whole path.
    QString board;
    QStringList settings; ///< Each as KEY=VALUE.
    QStringList probes;
    QString starved;
    bool operator==(const KeptSetUp&) const = default;
};

/// What the window remembers from one start to the next.
struct Preferences {
    static constexpr int kMostRecentFiles = 10;
    static constexpr int kMostSetUps = 40;

    ThemeChoice theme = ThemeChoice::System;
    QString device; ///< Empty for the default one.
    int volumePercent = 100;
    bool muted = false;
    QStringList recentFiles; ///< Newest first.
    QByteArray geometry;
    bool reloadsWhenRebuilt = true;
    bool listensToMidi = true;
    QVariantMap dividers{};    ///< By name, the share of the space that lies before each.
    QList<KeptSetUp> setUps{}; ///< Newest first.

    static Preferences read(const QSettings& store);
    void write(QSettings& store) const;

    void noteRecent(const QString& path);
    void noteSetUp(const KeptSetUp& setUp);
    /// Null if there is none.
    const KeptSetUp* setUpFor(const QString& firmware) const;
    /// Loudness follows the slider more evenly when the gain is its square.
    double gain() const { return volumePercent * volumePercent / 1e4; }
    bool operator==(const Preferences&) const = default;
};

} // namespace tonebench::gui
