#include "tests/gui/offscreen.h"

#include "gui/look.h"
#include "gui/theme.h"

#include <QApplication>
#include <QWidget>
#include <gtest/gtest.h>
#include <qtestsupport_widgets.h>

namespace tonebench::gui {
namespace {

class Offscreen : public testing::Environment {
    void SetUp() override {
        qputenv("QT_QPA_PLATFORM", "offscreen");
        qputenv("QT_LOGGING_RULES", "default.warning=false");
        for (const char* name :
             {"QT_QPA_PLATFORMTHEME", "QT_SCALE_FACTOR", "QT_FONT_DPI", "XDG_CURRENT_DESKTOP"})
            qunsetenv(name);
        application_ = std::make_unique<QApplication>(count_, arguments_.data());
        installLook();
        applyTheme(ThemeChoice::Light);
    }
    void TearDown() override { application_.reset(); }

    std::string name_ = "test";
    int count_ = 1;
    std::array<char*, 2> arguments_{name_.data(), nullptr};
    std::unique_ptr<QApplication> application_;
};

[[maybe_unused]] const auto* const kOffscreen = testing::AddGlobalTestEnvironment(new Offscreen);

} // namespace

void present(QWidget& window, QSize size) {
    window.resize(size);
    window.show();
    window.activateWindow();
    ASSERT_TRUE(QTest::qWaitForWindowActive(&window, 60'000));
}

int countPixels(const QImage& picture, const QColor& colour, QRect area) {
    area = area.isNull() ? picture.rect() : area;
    int count = 0;
    for (int y = area.top(); y <= area.bottom(); ++y) {
        for (int x = area.left(); x <= area.right(); ++x)
            count += picture.pixel(x, y) == colour.rgb() ? 1 : 0;
    }
    return count;
}

} // namespace tonebench::gui
