#include "gui/theme.h"

#include <QApplication>
#include <QPalette>
#include <QToolTip>

#include <cmath>

namespace tonebench::gui {
namespace {

constexpr Theme kLight{
    .window = QColor(0xee, 0xf0, 0xf3),
    .surface = QColor(0xff, 0xff, 0xff),
    .lane = QColor(0xf5, 0xf7, 0xf9),
    .grid = QColor(0xd9, 0xde, 0xe4),
    .edge = QColor(0xb0, 0xb9, 0xc3),
    .text = QColor(0x1d, 0x24, 0x2c),
    .faint = QColor(0x58, 0x63, 0x6f),
    .accent = QColor(0x1a, 0x66, 0xc4),
    .good = QColor(0x14, 0x7a, 0x43),
    .caution = QColor(0xa0, 0x58, 0x00),
    .bad = QColor(0xc8, 0x28, 0x28),
    .handler = QColor(0x32, 0x73, 0xce),
    .mainCode = QColor(0xe8, 0xab, 0x3c),
    .idle = QColor(0xe2, 0xe6, 0xeb),
    .wave = QColor(0x0a, 0x76, 0x85),
    .probe = QColor(0x7a, 0x46, 0xd8),
    .dropped = QColor(0xb5, 0x2e, 0x7f),
};

constexpr Theme kDark{
    .window = QColor(0x20, 0x24, 0x2a),
    .surface = QColor(0x15, 0x18, 0x1d),
    .lane = QColor(0x1c, 0x20, 0x27),
    .grid = QColor(0x34, 0x3b, 0x45),
    .edge = QColor(0x55, 0x5f, 0x6c),
    .text = QColor(0xe4, 0xe8, 0xed),
    .faint = QColor(0x96, 0xa1, 0xad),
    .accent = QColor(0x4c, 0x9a, 0xf5),
    .good = QColor(0x4a, 0xc7, 0x7f),
    .caution = QColor(0xf0, 0xa8, 0x3a),
    .bad = QColor(0xff, 0x63, 0x5c),
    .handler = QColor(0x3b, 0x78, 0xd4),
    .mainCode = QColor(0xe3, 0xb1, 0x4e),
    .idle = QColor(0x2b, 0x31, 0x3a),
    .wave = QColor(0x3f, 0xc6, 0xd4),
    .probe = QColor(0xb0, 0x8c, 0xff),
    .dropped = QColor(0xf7, 0x78, 0xba),
};

QPalette paletteOf(const Theme& theme) {
    const bool dark = &theme == &kDark;
    QPalette palette(blend(theme.window, Qt::white, dark ? 0.05 : 0.7), theme.window);
    palette.setColor(QPalette::Base, theme.surface);
    palette.setColor(QPalette::AlternateBase, theme.lane);
    palette.setColor(QPalette::Mid, theme.grid);
    palette.setColor(QPalette::Highlight, blend(theme.surface, theme.accent, 0.32));
    palette.setColor(QPalette::ToolTipBase, theme.surface);
    palette.setColor(QPalette::Link, theme.accent);
    palette.setColor(QPalette::PlaceholderText, theme.faint);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText,
                            QPalette::HighlightedText, QPalette::ToolTipText}) {
        palette.setColor(role, theme.text);
        palette.setColor(QPalette::Disabled, role, blend(theme.text, theme.window, 0.55));
    }
    return palette;
}

} // namespace

const Theme& themeOf(const QPalette& palette) {
    return palette.color(QPalette::Window).lightness() < 128 ? kDark : kLight;
}

void applyTheme(ThemeChoice choice) {
    // The desktop's own palette is known only until the first call replaces it.
    static const Theme& desktop = themeOf(QApplication::palette());
    const Theme& chosen = choice == ThemeChoice::Dark ? kDark : kLight;
    QApplication::setPalette(paletteOf(choice == ThemeChoice::System ? desktop : chosen));
    QToolTip::setPalette(QApplication::palette());
}

QColor withAlpha(QColor colour, double alpha) {
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

QColor blend(const QColor& from, const QColor& to, double share) {
    const auto mix = [share](int a, int b) { return qRound(std::lerp(a, b, share)); };
    return {mix(from.red(), to.red()), mix(from.green(), to.green()), mix(from.blue(), to.blue())};
}

} // namespace tonebench::gui
