#include "gui/launch.h"

#include <QDir>
#include <QLibraryInfo>
#include <xcb/xcb.h>

namespace tonebench::gui {
namespace {

bool x11Answers() {
    // The connection is kept, because a bare X server resets when its last client leaves.
    static xcb_connection_t* const connection = xcb_connect(nullptr, nullptr);
    return xcb_connection_has_error(connection) == 0;
}

bool waylandIsUsable() {
    const QString socket = qEnvironmentVariable("WAYLAND_DISPLAY");
    const QDir plugins(QLibraryInfo::path(QLibraryInfo::PluginsPath) + "/platforms");
    return !socket.isEmpty() && QDir(qEnvironmentVariable("XDG_RUNTIME_DIR")).exists(socket) &&
           !plugins.entryList({"*wayland*"}).isEmpty();
}

} // namespace

bool displayAvailable() {
    const QString platform = qEnvironmentVariable("QT_QPA_PLATFORM");
    const bool needsServer =
        platform.isEmpty() || platform.contains("xcb") || platform.contains("wayland");
    return !needsServer || waylandIsUsable() || x11Answers();
}

} // namespace tonebench::gui
