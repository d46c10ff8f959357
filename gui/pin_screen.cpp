#include "gui/pin_screen.h"

#include "gui/plot.h"
#include "gui/units.h"

#include <QWheelEvent>

#include <cmath>

namespace tonebench::gui {
namespace {

/// With five figures, because a pitch or a sample rate is wanted more exactly than a duration.
QString exactFrequencyText(double hertz) {
    const auto [scale, unit] = hertz >= 1e6   ? std::pair(1e6, " MHz")
                               : hertz >= 1e3 ? std::pair(1e3, " kHz")
                                              : std::pair(1.0, " Hz");
    return QString::number(hertz / scale, 'g', 5) + unit;
}

QString spreadsOf(const PinMeasurement& measured) {
    QStringList parts;
    for (const auto& [name, spread] :
         {std::pair("period ", measured.period), std::pair("high ", measured.highWidth),
          std::pair("low ", measured.lowWidth)}) {
        const QString least = durationText(spread.min);
        const QString most = durationText(spread.max);
        if (spread.count > 0)
            parts.append(name + (least == most ? "always " + least : least + " to " + most));
    }
    return parts.isEmpty() ? QString()
                           : "Over " + durationText(toSeconds(measured.to - measured.from)) + ": " +
                                 parts.join(", ");
}

} // namespace

PinScreen::PinScreen(QWidget* parent) : Canvas("Pin oscilloscope", parent) {}

QString PinScreen::readingOf(const PinMeasurement& measurement) {
    if (measurement.edges == 0)
        return measurement.high ? "stays high" : "stays low";
    QStringList parts;
    if (measurement.period.count > 0)
        parts << exactFrequencyText(measurement.hertz()) << "duty " + shareText(measurement.duty);
    if (measurement.highWidth.count > 0)
        parts << "high " + durationText(measurement.highWidth.mean);
    if (measurement.lowWidth.count > 0)
        parts << "low " + durationText(measurement.lowWidth.mean);
    return parts.isEmpty() ? (measurement.high ? "went high" : "went low") : parts.join(" · ");
}

QRectF PinScreen::screen() const {
    const int line = fontMetrics().height();
    return rect().adjusted(3 * line, 4, -line, -3 * line);
}

size_t PinScreen::columns() const {
    return size_t(std::max(screen().width(), 1.0));
}

double PinScreen::secondsAt(double x) const {
    return (x - screen().left()) / screen().width() *
               toSeconds(Sweep::kDivisions * sweep_.division) -
           toSeconds(sweep_.trigger.value_or(sweep_.from) - sweep_.from);
}

void PinScreen::showSweep(Sweep sweep) {
    sweep_ = std::move(sweep);
    if (!sweep_.channels.empty())
        setAccessibleDescription(readingOf(sweep_.channels.front().measurement));
    update();
}

void PinScreen::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const QRectF all = screen();
    if (sweep_.channels.empty()) {
        plot.notice(all, "Choose a pin. Those that have moved lately are at the top of the list.");
        return;
    }
    const double line = plot.lineHeight();
    const double each = all.height() / double(sweep_.channels.size());
    const Scale x = Scale::across(all, secondsAt(all.left()), secondsAt(all.right()));
    const double division = toSeconds(sweep_.division);
    for (size_t i = 0; i < sweep_.channels.size(); ++i) {
        const QRectF area(all.left(), all.top() + double(i) * each + 3.6 * line, all.width(),
                          each - 3.6 * line);
        plot.fillRect(area, plot.theme.lane);
        for (int tick = int(std::ceil(x.low / division - 1e-6)); tick * division <= x.high * 1.001;
             ++tick) {
            const bool named = i + 1 == sweep_.channels.size();
            plot.bottomTick(area, x.pixel(tick * division),
                            named ? durationText(tick * division) : "");
        }
        if (sweep_.trigger) {
            plot.setPen(QPen(plot.theme.caution, 1, Qt::DashLine));
            plot.drawLine(QPointF(x.pixel(0), area.top()), QPointF(x.pixel(0), area.bottom()));
        }
        paintChannel(plot, area, sweep_.channels[i], i == 0 ? plot.theme.wave : plot.theme.probe);
    }
    const QString state = sweep_.trigger
                              ? "Triggered at " + momentText(*sweep_.trigger, kMillisecond)
                              : "Not triggered; from " + momentText(sweep_.from, kMillisecond);
    plot.label({all.left(), height() - 0.8 * line}, Qt::AlignLeft,
               durationText(division) + " a division · scroll to change", plot.theme.faint);
    plot.label({all.right(), height() - 0.8 * line}, Qt::AlignRight, state, plot.theme.faint);
    if (pointer() && all.contains(*pointer())) {
        plot.bar(pointer()->x(), pointer()->x() + 1, all.top() + 3.6 * line, all.bottom(),
                 plot.theme.faint);
        plot.note(*pointer(), {durationText(secondsAt(pointer()->x()))});
    }
}

void PinScreen::paintChannel(Plot& plot, const QRectF& area, const Sweep::Channel& channel,
                             const QColor& colour) const {
    const double line = plot.lineHeight();
    const Scale y = Scale::upward(area, -0.2, 1.2);
    plot.valueTick(area, y.pixel(0), "low");
    plot.valueTick(area, y.pixel(1), "high");
    const double step = area.width() / double(channel.highShares.size());
    float previous = -1;
    double left = area.left();
    for (const float share : channel.highShares) {
        if (share >= 0) {
            // A column with many edges is shaded as high as the pin's share of it.
            plot.bar(left, left + step, y.pixel(0), y.pixel(share), withAlpha(colour, 0.18), 0);
            if ((share > 0 && share < 1) || (share + previous == 1 && previous >= 0))
                plot.bar(left, left + step, y.pixel(0), y.pixel(1), withAlpha(colour, 0.8));
            plot.bar(left, left + step, y.pixel(share), y.pixel(share), colour, 2);
        }
        previous = share;
        left += step;
    }

    plot.label({area.left(), area.top() - 0.75 * line}, Qt::AlignLeft,
               plot.elided(spreadsOf(channel.measurement), area.width()), plot.theme.faint);
    const QFont small = plot.font();
    plot.setFont(scaled(font(), 1.25));
    const double middle = area.top() - 2.1 * line;
    const double words =
        plot.title({area.left(), middle}, Qt::AlignLeft, channel.name.c_str(), colour).right() +
        line;
    plot.label({words, middle}, Qt::AlignLeft, readingOf(channel.measurement), plot.theme.text);
    plot.setFont(small);
}

void PinScreen::wheelEvent(QWheelEvent* event) {
    wheelRest_ += event->angleDelta().y();
    if (const int notches = wheelRest_ / QWheelEvent::DefaultDeltasPerStep; notches != 0)
        onZoom(-notches);
    wheelRest_ %= QWheelEvent::DefaultDeltasPerStep;
}

void PinScreen::keyPressEvent(QKeyEvent* event) {
    switch (event->key()) {
    case Qt::Key_Up:
    case Qt::Key_Plus:
    case Qt::Key_Equal: onZoom(-1); break;
    case Qt::Key_Down:
    case Qt::Key_Minus: onZoom(1); break;
    default: Canvas::keyPressEvent(event);
    }
}

} // namespace tonebench::gui
