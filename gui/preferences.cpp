#include "gui/preferences.h"

#include <QSettings>

#include <algorithm>

namespace tonebench::gui {

Preferences Preferences::read(const QSettings& store) {
    Preferences preferences;
    const int theme = store.value("theme").toInt();
    if (theme == int(ThemeChoice::Light) || theme == int(ThemeChoice::Dark))
        preferences.theme = static_cast<ThemeChoice>(theme);
    preferences.device = store.value("device").toString();
    preferences.volumePercent =
        std::clamp(store.value("volume", preferences.volumePercent).toInt(), 0, 100);
    preferences.muted = store.value("muted").toBool();
    preferences.recentFiles = store.value("recent").toStringList().mid(0, kMostRecentFiles);
    preferences.recentFiles.removeAll(QString());
    preferences.geometry = store.value("geometry").toByteArray();
    return preferences;
}

void Preferences::write(QSettings& store) const {
    store.setValue("theme", int(theme));
    store.setValue("device", device);
    store.setValue("volume", volumePercent);
    store.setValue("muted", muted);
    store.setValue("recent", recentFiles);
    store.setValue("geometry", geometry);
}

void Preferences::noteRecent(const QString& path) {
    recentFiles.removeAll(path);
    recentFiles.prepend(path);
    recentFiles = recentFiles.mid(0, kMostRecentFiles);
}

} // namespace tonebench::gui
