#include "gui/board_parts.h"

#include "gui/theme.h"

#include <QPainter>

#include <algorithm>
#include <cmath>
#include <map>

namespace tonebench::gui {
namespace {

constexpr QColor kPressed(0x2f, 0x86, 0xf0);
constexpr QColor kLatched(0xff, 0xb0, 0x20);
constexpr QColor kCursor(0xff, 0xf0, 0x6a);
constexpr double kGlowRadius = 1.25; ///< In widths of the LED.

QBrush litFromAbove(const QRectF& area, const QColor& top, const QColor& bottom) {
    QLinearGradient gradient(area.topLeft(), area.bottomLeft());
    gradient.setColorAt(0, top);
    gradient.setColorAt(1, bottom);
    return gradient;
}

void paintPadlock(QPainter& painter, QPointF centre, double size) {
    const QColor ink(0x2a, 0x1d, 0x00);
    painter.setPen(Qt::NoPen);
    painter.setBrush(kLatched);
    painter.drawEllipse(centre, size, size);
    painter.fillRect(QRectF(centre + QPointF(-0.5, -0.1) * size, QSizeF(1, 0.7) * size), ink);
    painter.setPen(QPen(ink, size * 0.17));
    painter.setBrush(Qt::NoBrush);
    painter.drawRoundedRect(QRectF(centre + QPointF(-0.3, -0.6) * size, QSizeF(0.6, 1) * size),
                            size * 0.3, size * 0.3);
}

void paintLegend(QPainter& painter, const QRectF& area, const QString& text, double size,
                 const QColor& colour) {
    QFont font = painter.font();
    font.setPixelSize(std::max(1, qRound(size)));
    font.setBold(true);
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(area, Qt::AlignCenter, text);
}

QRectF squareAround(QPointF centre, double radius) {
    return {centre - QPointF(radius, radius), QSizeF(radius, radius) * 2};
}

/// The round top of a button, a knob or a stick.
void paintCap(QPainter& painter, const QRectF& cap, const QString& key, bool pressed,
              bool latched) {
    const QColor colour = latched ? kLatched : pressed ? kPressed : QColor(0x3a, 0x3f, 0x46);
    painter.setPen(Qt::NoPen);
    painter.setBrush(
        litFromAbove(cap, colour.lighter(pressed ? 90 : 150), colour.darker(pressed ? 95 : 150)));
    painter.drawEllipse(cap);
    if (pressed) {
        const double rim = cap.width() * 0.1;
        painter.setPen(QPen(Qt::white, cap.width() * 0.07));
        painter.setBrush(Qt::NoBrush);
        painter.drawEllipse(cap.adjusted(rim, rim, -rim, -rim));
    }
    paintLegend(painter, cap, key, cap.height() * (key.size() > 1 ? 0.27 : 0.48),
                latched ? Qt::black : Qt::white);
}

/// What is printed on a key.
QString legendOf(QString key) {
    static const std::map<QString, QString> kLegends{
        {"Up", "↑"},         {"Down", "↓"},        {"Left", "←"},
        {"Right", "→"},      {"Space", ""},        {"Return", "Enter"},
        {"Control", "Ctrl"}, {"CapsLock", "Caps"}, {"ScrollLock", "ScrL"},
        {"Print", "PrtS"},   {"PgDown", "PgDn"},   {"Pause", "Brk"},
        {",", ", <"},        {".", ". >"}};
    const auto found = kLegends.find(key.remove("Right "));
    return found != kLegends.end() ? found->second : key;
}

} // namespace

QRectF reachOf(const QRectF& area) {
    const double margin = area.width() * kGlowRadius;
    return area.adjusted(-margin, -margin, margin, margin);
}

void paintPushButton(QPainter& painter, const QRectF& area, const QString& key, bool pressed,
                     bool latched) {
    const double size = std::min(area.width(), area.height());
    const double corner = size * 0.1;
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(Qt::black, 0.3));
    painter.drawRoundedRect(area.translated(size * 0.02, size * 0.05), corner, corner);
    painter.setBrush(litFromAbove(area, QColor(0xee, 0xf1, 0xf3), QColor(0xa0, 0xa9, 0xb1)));
    painter.drawRoundedRect(area, corner, corner);

    painter.setBrush(QColor(0x4a, 0x50, 0x57));
    const QRectF rivets = area.adjusted(corner * 1.2, corner * 1.2, -corner * 1.2, -corner * 1.2);
    for (const QPointF rivet :
         {rivets.topLeft(), rivets.topRight(), rivets.bottomLeft(), rivets.bottomRight()})
        painter.drawEllipse(rivet, size * 0.045, size * 0.045);

    const double radius = size * 0.37;
    painter.setBrush(QColor(0x0c, 0x0e, 0x10));
    painter.drawEllipse(area.center() + QPointF(0, size * 0.02), radius * 1.05, radius * 1.05);
    const QPointF lift(0, size * (pressed ? 0.02 : -0.03));
    paintCap(painter, squareAround(area.center() + lift, radius), key, pressed, latched);
    if (latched)
        paintPadlock(painter, area.topRight() + QPointF(-0.06, 0.06) * size, size * 0.18);
}

void paintPianoKey(QPainter& painter, const QRectF& area, bool black, const QString& key,
                   bool pressed, bool latched) {
    const double corner = area.width() * 0.07;
    QColor top = black ? QColor(0x3c, 0x41, 0x49) : QColor(0xfd, 0xfc, 0xf8);
    if (pressed)
        top = blend(top, latched ? kLatched : kPressed, black ? 0.9 : 0.55);
    painter.setPen(Qt::NoPen);
    if (black) {
        painter.setBrush(withAlpha(Qt::black, 0.25));
        painter.drawRoundedRect(area.adjusted(0, 0, corner, corner), corner, corner);
    }
    // Less of a key's front shows once it is down.
    painter.setBrush(top.darker(black ? 300 : 135));
    painter.drawRoundedRect(area, corner, corner);
    const double side = black ? corner * 1.3 : 0;
    const QRectF face = area.adjusted(side, 0, -side, -area.height() * (pressed ? 0.02 : 0.06));
    painter.setBrush(litFromAbove(face, top.darker(black ? 190 : 110), top));
    painter.drawRoundedRect(face, corner, corner);

    const double size = area.width() * (black ? 0.4 : 0.28);
    const QColor ink = black ? QColor(Qt::white) : QColor(0x2f, 0x35, 0x3d);
    const QPointF legend(face.center().x(), face.bottom() - size * 1.1);
    paintLegend(painter, squareAround(legend, size), key, size, ink);
    const QPointF sign = legend - QPointF(0, size * (black ? 1.5 : 1.2));
    if (latched) {
        paintPadlock(painter, sign, size * 0.55);
    } else if (pressed) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(ink);
        painter.drawEllipse(sign, size * 0.32, size * 0.32);
    }
}

void paintSlideSwitch(QPainter& painter, const QRectF& area, bool up) {
    const double rim = area.width() * 0.16;
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(Qt::black, 0.3));
    painter.drawRoundedRect(area.translated(rim * 0.3, rim * 0.6), rim / 2, rim / 2);
    painter.setBrush(litFromAbove(area, QColor(0xee, 0xf1, 0xf3), QColor(0xa0, 0xa9, 0xb1)));
    painter.drawRoundedRect(area, rim / 2, rim / 2);
    const QRectF slot = area.adjusted(rim, rim, -rim, -rim);
    painter.fillRect(slot, QColor(0x0c, 0x0e, 0x10));

    const QRectF knob(slot.left(), up ? slot.top() : slot.center().y(), slot.width(),
                      slot.height() / 2);
    const QColor colour = up ? kPressed : QColor(0x62, 0x69, 0x73);
    painter.fillRect(knob, litFromAbove(knob, colour.lighter(135), colour.darker(125)));
    for (const double share : {0.25, 0.5, 0.75})
        painter.fillRect(QRectF(knob.left() + rim / 2, knob.top() + knob.height() * share - rim / 8,
                                knob.width() - rim, rim / 4),
                         colour.darker(190));
}

void paintComputerKey(QPainter& painter, const QRectF& area, const QString& key, bool playsNote,
                      bool pressed, bool latched) {
    const double corner = area.height() * 0.14;
    const QColor resting = playsNote ? QColor(0xf4, 0xf2, 0xea) : QColor(0x58, 0x5f, 0x69);
    const QColor top = latched ? kLatched : pressed ? kPressed : resting;
    painter.setPen(Qt::NoPen);
    painter.setBrush(top.darker(190));
    painter.drawRoundedRect(area, corner, corner);
    const QRectF face = area.adjusted(corner / 2, pressed ? corner / 2 : 0, -corner / 2,
                                      pressed ? -corner / 2 : -corner);
    painter.setPen(pressed ? QPen(Qt::white, corner * 0.6) : QPen(Qt::NoPen));
    painter.setBrush(litFromAbove(face, top.lighter(108), top.darker(108)));
    painter.drawRoundedRect(face, corner, corner);

    const QString legend = legendOf(key);
    const bool isWord = legend.size() > 1 && legend.front().isLetter();
    paintLegend(painter, face, legend, area.height() * (isWord ? 0.36 : 0.55),
                top.lightness() > 0xc0 || latched ? QColor(0x22, 0x25, 0x2b) : QColor(Qt::white));
}

void paintKnob(QPainter& painter, const QRectF& area, double detents, const QString& key,
               bool pressed, bool latched) {
    constexpr int kDetentsPerTurn = 15;
    const double radius = area.width() / 2;
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(Qt::black, 0.35));
    painter.drawEllipse(area.translated(radius * 0.05, radius * 0.12));
    painter.setBrush(litFromAbove(area, QColor(0x34, 0x38, 0x3f), QColor(0x0c, 0x0e, 0x10)));
    painter.drawEllipse(area);

    painter.save();
    painter.translate(area.center());
    painter.rotate(detents * 360 / kDetentsPerTurn);
    for (int rib = 0; rib < kDetentsPerTurn; ++rib) {
        painter.setPen(QPen(rib == 0 ? QColor(Qt::white) : QColor(0x55, 0x5c, 0x66),
                            radius * (rib == 0 ? 0.14 : 0.07), Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(QPointF(0, -radius * (rib == 0 ? 0.62 : 0.76)), QPointF(0, -radius * 0.9));
        painter.rotate(360.0 / kDetentsPerTurn);
    }
    painter.restore();
    paintCap(painter, squareAround(area.center(), radius * 0.62), key, pressed, latched);
    if (latched)
        paintPadlock(painter, area.topRight(), radius * 0.36);
}

void paintStick(QPainter& painter, const QRectF& area, QPointF lean, const QString& key,
                bool pressed, bool latched) {
    const double radius = area.width() / 2;
    painter.setPen(Qt::NoPen);
    painter.setBrush(litFromAbove(area, QColor(0x06, 0x07, 0x09), QColor(0x26, 0x2a, 0x30)));
    painter.drawEllipse(area);
    const QPointF top = area.center() + QPointF(lean.x(), -lean.y()) * radius * 0.45;
    painter.setPen(QPen(QColor(0x8c, 0x95, 0x9d), radius * 0.3, Qt::SolidLine, Qt::RoundCap));
    painter.drawLine(area.center(), top);
    painter.setPen(QPen(QColor(0x6d, 0x76, 0x7e), radius * 0.06));
    painter.drawEllipse(top, radius * 0.5, radius * 0.5);
    paintCap(painter, squareAround(top, radius * 0.5), key, pressed, latched);
    if (latched)
        paintPadlock(painter, area.topRight(), radius * 0.28);
}

void paintKeyTags(QPainter& painter, QPointF lessAt, const QString& less, QPointF moreAt,
                  const QString& more, double size) {
    for (const auto& [centre, key] : {std::pair(lessAt, less), std::pair(moreAt, more)}) {
        const QRectF tag = squareAround(centre, size / 2);
        painter.setPen(QPen(withAlpha(Qt::black, 0.6), size * 0.06));
        painter.setBrush(QColor(0xf2, 0xf4, 0xf6));
        painter.drawRoundedRect(tag, size * 0.2, size * 0.2);
        paintLegend(painter, tag, key, size * 0.75, QColor(0x2a, 0x2e, 0x34));
    }
}

void paintCursor(QPainter& painter, const QRectF& area, double pixel) {
    const QRectF frame = area.adjusted(-2 * pixel, -2 * pixel, 2 * pixel, 2 * pixel);
    painter.setBrush(Qt::NoBrush);
    // In two tones, so that it shows on any board and any key.
    for (const auto& [colour, width] : {std::pair(QColor(Qt::black), 5), std::pair(kCursor, 3)}) {
        painter.setPen(QPen(colour, width * pixel));
        painter.drawRoundedRect(frame, 3 * pixel, 3 * pixel);
    }
}

void paintDisplay(QPainter& painter, const QRectF& area, const QImage& picture) {
    painter.fillRect(area, Qt::black);
    if (picture.isNull())
        return;
    // Enlarged in whole pixels and then smoothed to fit, all pixels are square and of one size.
    const QSize target = painter.deviceTransform().mapRect(area).size().toSize();
    const int factor = target.width() / picture.width() + 1;
    painter.save();
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(area, picture.scaled(picture.size() * factor)
                                .scaled(target, Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
    painter.restore();
}

void paintDigit(QPainter& painter, const QRectF& area, const QColor& colour, unsigned segments) {
    constexpr QLineF kSegments[] = {{-1, -2, 1, -2}, {1, -2, 1, 0},   {1, 0, 1, 2}, {-1, 2, 1, 2},
                                    {-1, 0, -1, 2},  {-1, -2, -1, 0}, {-1, 0, 1, 0}};
    const QColor face(0x17, 0x15, 0x16);
    painter.fillRect(area, face);
    painter.save();
    painter.translate(area.center());
    painter.scale(area.width() * 0.26, area.height() * 0.185);
    painter.shear(-0.12, 0);
    for (const QLineF& segment : kSegments) {
        const QLineF bar(segment.pointAt(0.2), segment.pointAt(0.8));
        const bool lit = (segments & 1) != 0;
        segments >>= 1;
        if (lit) {
            painter.setPen(QPen(withAlpha(colour, 0.25), 0.85, Qt::SolidLine, Qt::RoundCap));
            painter.drawLine(bar);
        }
        painter.setPen(QPen(lit ? blend(colour, Qt::white, 0.2) : blend(face, Qt::white, 0.1), 0.46,
                            Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(bar);
    }
    painter.restore();
}

void paintLed(QPainter& painter, const QRectF& area, const QColor& colour, double duty) {
    // The eye averages the light, and a screen's values are that light to the power 1/2.2.
    const double brightness = std::pow(std::clamp(duty, 0.0, 1.0), 1 / 2.2);
    const double corner = area.height() * 0.2;
    painter.setPen(QPen(withAlpha(Qt::black, 0.55), area.height() * 0.06));
    painter.setBrush(blend(blend(QColor(0x20, 0x22, 0x20), colour, 0.14), colour, brightness));
    painter.drawRoundedRect(area, corner, corner);

    const double radius = area.width() * kGlowRadius;
    QRadialGradient glow(area.center(), radius);
    glow.setColorAt(0, withAlpha(blend(colour, Qt::white, 0.85), 0.06 + 0.94 * brightness));
    glow.setColorAt(0.28, withAlpha(blend(colour, Qt::white, 0.15), 0.7 * brightness));
    glow.setColorAt(0.6, withAlpha(colour, 0.22 * brightness));
    glow.setColorAt(1, withAlpha(colour, 0));
    painter.setPen(Qt::NoPen);
    painter.setBrush(glow);
    painter.drawEllipse(area.center(), radius, radius);
}

} // namespace tonebench::gui
