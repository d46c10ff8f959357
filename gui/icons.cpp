#include "gui/icons.h"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QSvgRenderer>

namespace tonebench::gui {
namespace {

/// SVG path data on a grid of 16 by 16.
const char* pathOf(Glyph glyph) {
    switch (glyph) {
    case Glyph::Open: return "M1.5 13V3H6L7.5 5H13V7.5M1.5 13L4 7.5H15L12.5 13Z";
    case Glyph::Run: return "M4.5 2.5L13 8L4.5 13.5Z";
    case Glyph::Pause: return "M4 3H6V13H4ZM10 3H12V13H10Z";
    case Glyph::Step: return "M3 3L10 8L3 13ZM13 3V13";
    case Glyph::Reset: return "M3.2 5.5A5.4 5.4 0 1 1 2.8 9.5M2.5 2V6H6.5";
    case Glyph::Settings: return "M2 4H14M2 8H14M2 12H14M5 2.5V5.5M11 6.5V9.5M7 10.5V13.5";
    case Glyph::Watch:
        return "M1 8Q8 -1 15 8Q8 17 1 8ZM6.4 8A1.6 1.6 0 1 0 9.6 8A1.6 1.6 0 1 0 6.4 8";
    case Glyph::Sound:
        return "M1.5 6H4L8 3V13L4 10H1.5ZM10.5 6Q12 8 10.5 10M12.5 3.5Q16 8 12.5 12.5";
    case Glyph::Muted: return "M1.5 6H4L8 3V13L4 10H1.5ZM11 6L15 10M15 6L11 10";
    case Glyph::Previous: return "M10 3L5 8L10 13";
    case Glyph::Next: return "M6 3L11 8L6 13";
    case Glyph::ZoomIn: return "M2 7A5 5 0 1 0 12 7A5 5 0 1 0 2 7M11 11L14.5 14.5M5 7H9M7 5V9";
    case Glyph::ZoomOut: return "M2 7A5 5 0 1 0 12 7A5 5 0 1 0 2 7M11 11L14.5 14.5M5 7H9";
    case Glyph::Close: return "M4 4L12 12M12 4L4 12";
    case Glyph::Logo: return "M1 8H2.5V4.5H5V2H8V14H11V11.5H13.5V8H15";
    case Glyph::Home:
        return "M2.5 2.5H7V7H2.5ZM9.5 2.5H14V7H9.5ZM2.5 9.5H7V14H2.5ZM9.5 9.5H14V14H9.5Z";
    case Glyph::Board: return "M1.5 3H14.5V13H1.5ZM6.5 3V13";
    case Glyph::Rewind: return "M8 3.5L2 8L8 12.5ZM14 3.5L8 8L14 12.5Z";
    case Glyph::StepOver: return "M2 9A6.2 6.2 0 0 1 13.5 7.5M14 3.5V8H9.5M7.5 12.5H8.5";
    case Glyph::StepInto: return "M8 1.5V9.5M4.5 6.5L8 10L11.5 6.5M7.5 13.5H8.5";
    case Glyph::StepOut: return "M8 10V2M4.5 5L8 1.5L11.5 5M7.5 13.5H8.5";
    case Glyph::StepBack: return "M13 3L6 8L13 13ZM3 3V13";
    case Glyph::StepBackOver: return "M14 9A6.2 6.2 0 0 0 2.5 7.5M2 3.5V8H6.5M7.5 12.5H8.5";
    case Glyph::RunBack: return "M11.5 2.5L3 8L11.5 13.5Z";
    case Glyph::Breakpoint: return "M3.5 8A4.5 4.5 0 1 0 12.5 8A4.5 4.5 0 1 0 3.5 8M7.5 8H8.5";
    }
    return "";
}

class GlyphEngine : public QIconEngine {
public:
    explicit GlyphEngine(Glyph glyph) : glyph_(glyph) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode,
               QIcon::State /*state*/) override {
        const QColor ink = QGuiApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active,
            glyph_ == Glyph::Logo ? QPalette::Link : QPalette::ButtonText);
        const QString svg = QString("<svg viewBox='0 0 16 16'><path d='%1' fill='none' stroke='%2' "
                                    "stroke-width='1.4' stroke-linecap='round' "
                                    "stroke-linejoin='round'/></svg>")
                                .arg(pathOf(glyph_), ink.name());
        QSvgRenderer(svg.toUtf8()).render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap picture(size);
        picture.fill(Qt::transparent);
        QPainter painter(&picture);
        paint(&painter, picture.rect(), mode, state);
        return picture;
    }

    QIconEngine* clone() const override { return new GlyphEngine(glyph_); }

private:
    Glyph glyph_;
};

} // namespace

QIcon iconOf(Glyph glyph) {
    return QIcon(new GlyphEngine(glyph));
}

} // namespace tonebench::gui
