#include "gui/look.h"

#include "gui/focus.h"
#include "gui/theme.h"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QWidget>

namespace tonebench::gui {
namespace {

void paintRounded(QPainter& painter, const QRectF& area, const QColor& fill,
                  const QColor& edge = Qt::transparent, double radius = 4) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(edge);
    painter.setBrush(fill);
    painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), radius, radius);
    painter.restore();
}

QRectF centredIn(const QRectF& area, QSizeF size) {
    QRectF box({}, size);
    box.moveCenter(area.center());
    return box;
}

QRect bottomOf(const QRect& area, int height) {
    return area.adjusted(0, area.height() - height, 0, 0);
}

bool isPointedAt(const QStyleOption& option) {
    return option.state.testFlags(QStyle::State_Enabled | QStyle::State_MouseOver);
}

void paintButton(QPainter& painter, const QStyleOption& option, const Theme& theme) {
    const bool flat = option.state.testFlag(QStyle::State_AutoRaise);
    // A switch that is only an icon shows its state by that, or by its effect.
    const bool iconOnly = flat && option.rect.width() < 1.5 * option.rect.height();
    const bool on = option.state.testFlag(QStyle::State_On) && !iconOnly;
    const auto* button = qstyleoption_cast<const QStyleOptionButton*>(&option);
    const bool chief =
        button != nullptr && button->features.testFlag(QStyleOptionButton::DefaultButton);
    const double depth = on || option.state.testFlag(QStyle::State_Sunken) ? 0.25
                         : isPointedAt(option)                             ? 0.1
                                                                           : 0;
    if (flat && depth == 0)
        return;
    paintRounded(painter, QRectF(option.rect).adjusted(0, 1, 0, -1),
                 blend(option.palette.color(QPalette::Button), theme.accent, depth),
                 on || chief ? theme.accent
                 : flat      ? QColor(Qt::transparent)
                             : theme.edge);
}

void paintCheckBox(QPainter& painter, const QStyleOption& option, const Theme& theme) {
    const bool on = option.state.testFlag(QStyle::State_On);
    const QRectF box = centredIn(option.rect, {13, 13});
    paintRounded(painter, box, on ? theme.accent : theme.surface, on ? theme.accent : theme.faint,
                 2);
    if (!on)
        return;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(theme.surface, 1.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(QPolygonF({{-3, 0}, {-1, 2.5}, {3, -2.5}}).translated(box.center()));
    painter.restore();
}

/// Fusion, whose bevels and outlines vanish in a dark palette, redrawn flat in the theme's colours.
class Look : public QProxyStyle {
public:
    Look() : QProxyStyle("Fusion") {}

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override {
        switch (hint) {
        case SH_ComboBox_Popup: // Or a list of a chip's pins would be as tall as the screen.
        case SH_DialogButtonBox_ButtonsHaveIcons:
        case SH_EtchDisabledText: return 0;
        default: return QProxyStyle::styleHint(hint, option, widget, data);
        }
    }

    int pixelMetric(PixelMetric metric, const QStyleOption* option,
                    const QWidget* widget) const override {
        switch (metric) {
        case PM_ScrollBarExtent: return 11;
        case PM_SplitterWidth: return 8;
        case PM_TabBarTabShiftVertical:
        case PM_TabBarTabOverlap: return 0;
        default: return QProxyStyle::pixelMetric(metric, option, widget);
        }
    }

    /// A scroll bar has no arrows.
    QRect subControlRect(ComplexControl control, const QStyleOptionComplex* option, SubControl part,
                         const QWidget* widget) const override {
        const auto* bar = qstyleoption_cast<const QStyleOptionSlider*>(option);
        if (control != CC_ScrollBar || bar == nullptr)
            return QProxyStyle::subControlRect(control, option, part, widget);
        const bool upright = bar->orientation == Qt::Vertical;
        const int whole = upright ? bar->rect.height() : bar->rect.width();
        const double pages = 1 + (double(bar->maximum) - bar->minimum) / std::max(bar->pageStep, 1);
        const int length = std::min(std::max(int(whole / pages), 28), whole);
        const int start = sliderPositionFromValue(bar->minimum, bar->maximum, bar->sliderPosition,
                                                  whole - length, bar->upsideDown);
        const auto stretch = [&](int from, int to) {
            return upright ? QRect(0, from, bar->rect.width(), to - from)
                           : QRect(from, 0, to - from, bar->rect.height());
        };
        switch (part) {
        case SC_ScrollBarGroove: return stretch(0, whole);
        case SC_ScrollBarSubPage: return stretch(0, start);
        case SC_ScrollBarSlider: return stretch(start, start + length);
        case SC_ScrollBarAddPage: return stretch(start + length, whole);
        default: return {};
        }
    }

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        const Theme& theme = themeOf(option->palette);
        const QRect area = option->rect;
        switch (element) {
        case PE_PanelButtonCommand:
        case PE_PanelButtonTool: return paintButton(*painter, *option, theme);
        case PE_IndicatorCheckBox: return paintCheckBox(*painter, *option, theme);
        case PE_FrameLineEdit:
            return paintRounded(*painter, area, Qt::transparent,
                                option->state.testFlag(State_HasFocus) ? theme.accent : theme.edge,
                                3);
        case PE_PanelMenu: return paintRounded(*painter, area, theme.surface, theme.edge, 0);
        case PE_FrameTabWidget: return paintRounded(*painter, area, theme.surface, theme.grid, 0);
        case PE_Frame: return paintRounded(*painter, area, Qt::transparent, theme.grid, 0);
        case PE_FrameTabBarBase: return painter->fillRect(bottomOf(area, 1), theme.grid);
        case PE_IndicatorToolBarSeparator:
            return painter->fillRect(centredIn(area, {1, area.height() * 0.6}), theme.edge);
        case PE_PanelScrollAreaCorner: return;
        case PE_FrameFocusRect:
            // The focus ring shows the widget, which leaves only the row within a list.
            if (widget != nullptr && widget->inherits("QAbstractItemView"))
                paintRounded(*painter, area, Qt::transparent, theme.accent, 0);
            return;
        default: return QProxyStyle::drawPrimitive(element, option, painter, widget);
        }
    }

    void drawControl(ControlElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
        const Theme& theme = themeOf(option->palette);
        const QRect area = option->rect;
        const bool selected = option->state.testFlag(State_Selected);
        switch (element) {
        case CE_MenuBarEmptyArea: return painter->fillRect(area, theme.window);
        case CE_MenuBarItem:
            painter->fillRect(area, theme.window);
            if (selected)
                paintRounded(*painter, area, option->palette.color(QPalette::Highlight));
            // Fusion's own would rule a line below it.
            // NOLINTNEXTLINE(bugprone-parent-virtual-call)
            return QCommonStyle::drawControl(element, option, painter, widget);
        case CE_ToolBar:
            painter->fillRect(area, theme.window);
            return painter->fillRect(bottomOf(area, 1), theme.grid);
        case CE_TabBarTabShape:
            // The focus ring covers the line below it.
            if (selected && hasFocusRing(widget))
                painter->fillRect(area, option->palette.highlight());
            if (selected || isPointedAt(*option))
                painter->fillRect(bottomOf(area, 3).adjusted(4, 0, -4, 0),
                                  selected ? theme.accent : theme.edge);
            return;
        case CE_TabBarTabLabel:
            if (const auto* tab = qstyleoption_cast<const QStyleOptionTab*>(option)) {
                QStyleOptionTab toned = *tab;
                toned.palette.setColor(QPalette::WindowText, selected ? theme.text : theme.faint);
                QProxyStyle::drawControl(element, &toned, painter, widget);
            }
            return;
        case CE_ToolButtonLabel:
            // Qt leaves all the room at the right of the word.
            if (const auto* button = qstyleoption_cast<const QStyleOptionToolButton*>(option)) {
                QStyleOptionToolButton centred = *button;
                if (button->toolButtonStyle == Qt::ToolButtonTextBesideIcon &&
                    !button->icon.isNull())
                    centred.rect.translate(4, 0);
                QProxyStyle::drawControl(element, &centred, painter, widget);
            }
            return;
        case CE_HeaderSection:
        case CE_HeaderEmptyArea:
            painter->fillRect(area, blend(theme.lane, theme.grid, 0.25));
            return painter->fillRect(bottomOf(area, 1), theme.grid);
        case CE_Splitter: {
            const QSizeF grip = area.width() > area.height() ? QSizeF(36, 4) : QSizeF(4, 36);
            return paintRounded(*painter, centredIn(area, grip),
                                isPointedAt(*option) ? theme.accent : theme.edge, Qt::transparent,
                                1.5);
        }
        default: return QProxyStyle::drawControl(element, option, painter, widget);
        }
    }

    void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option,
                            QPainter* painter, const QWidget* widget) const override {
        const Theme& theme = themeOf(option->palette);
        if (control == CC_ScrollBar) {
            const QRect thumb = subControlRect(control, option, SC_ScrollBarSlider, widget);
            paintRounded(*painter, thumb.adjusted(2, 2, -2, -2),
                         isPointedAt(*option) ? theme.faint : theme.edge, Qt::transparent, 3);
        } else if (control == CC_Slider) {
            const QRectF knob =
                centredIn(subControlRect(control, option, SC_SliderHandle, widget), {14, 14});
            QRectF groove(4, knob.center().y() - 2.5, option->rect.width() - 8, 5);
            paintRounded(*painter, groove, theme.edge, Qt::transparent, 2);
            groove.setRight(knob.center().x());
            paintRounded(*painter, groove, theme.accent, Qt::transparent, 2);
            paintRounded(*painter, knob, Qt::white, theme.faint, 7);
        } else {
            QProxyStyle::drawComplexControl(control, option, painter, widget);
        }
    }
};

} // namespace

void installLook() {
    QApplication::setStyle(new Look);
    installFocusRing();
}

} // namespace tonebench::gui
