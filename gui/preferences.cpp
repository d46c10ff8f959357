#include "gui/preferences.h"

#include <QSettings>

#include <algorithm>

namespace tonebench::gui {
namespace {

QString setUpKey(int number, const char* name) {
    return QString("setups/%1/%2").arg(number).arg(name);
}

} // namespace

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
    preferences.reloadsWhenRebuilt = store.value("reload", true).toBool();
    preferences.listensToMidi = store.value("midi", true).toBool();
    for (const QString& key : store.allKeys()) {
        if (key.startsWith("dividers/"))
            preferences.dividers[key.section('/', 1)] = store.value(key).toDouble();
    }
    for (int number = 1; number <= kMostSetUps; ++number) {
        const auto value = [&](const char* name) { return store.value(setUpKey(number, name)); };
        const auto list = [&](const char* name) {
            QStringList entries = value(name).toStringList();
            entries.removeAll(QString());
            return entries;
        };
        if (const QString firmware = value("firmware").toString(); !firmware.isEmpty())
            preferences.setUps.append({firmware, value("board").toString(), list("settings"),
                                       list("probes"), value("starved").toString()});
    }
    return preferences;
}

void Preferences::write(QSettings& store) const {
    store.setValue("theme", int(theme));
    store.setValue("device", device);
    store.setValue("volume", volumePercent);
    store.setValue("muted", muted);
    store.setValue("recent", recentFiles);
    store.setValue("geometry", geometry);
    store.setValue("reload", reloadsWhenRebuilt);
    store.setValue("midi", listensToMidi);
    for (auto divider = dividers.begin(); divider != dividers.end(); ++divider)
        store.setValue("dividers/" + divider.key(), divider.value());
    store.remove("setups");
    int number = 0;
    for (const KeptSetUp& setUp : setUps) {
        store.setValue(setUpKey(++number, "firmware"), setUp.firmware);
        store.setValue(setUpKey(number, "board"), setUp.board);
        store.setValue(setUpKey(number, "settings"), setUp.settings);
        store.setValue(setUpKey(number, "probes"), setUp.probes);
        store.setValue(setUpKey(number, "starved"), setUp.starved);
    }
}

void Preferences::noteSetUp(const KeptSetUp& setUp) {
    setUps.removeIf([&](const KeptSetUp& older) { return older.firmware == setUp.firmware; });
    setUps.prepend(setUp);
    setUps = setUps.mid(0, kMostSetUps);
}

const KeptSetUp* Preferences::setUpFor(const QString& firmware) const {
    const auto found = std::find_if(setUps.begin(), setUps.end(), [&](const KeptSetUp& setUp) {
        return setUp.firmware == firmware;
    });
    return found != setUps.end() ? &*found : nullptr;
}

void Preferences::noteRecent(const QString& path) {
    recentFiles.removeAll(path);
    recentFiles.prepend(path);
    recentFiles = recentFiles.mid(0, kMostRecentFiles);
}

} // namespace tonebench::gui
