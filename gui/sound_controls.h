#pragma once

#include "gui/preferences.h"

#include <QWidget>

#include <functional>
#include <future>

class QMenu;

namespace tonebench::gui {

/// Mute and volume for the tool bar, and a menu that adds the choice of device.
class SoundControls : public QWidget {
public:
    /// They edit `preferences`, and then call one of the functions below.
    SoundControls(Preferences& preferences, QWidget* parent = nullptr);

    std::function<void()> onLevelChanged;
    std::function<void()> onDeviceChanged;

    QMenu* menu() { return menu_; }
    /// Fills the menu once the sound system has named its devices, which can take seconds.
    void refresh();

private:
    void listDevices(const std::vector<std::string>& names);

    Preferences& preferences_;
    QMenu* menu_;
    QMenu* devices_;
    std::future<std::vector<std::string>> names_;
};

} // namespace tonebench::gui
