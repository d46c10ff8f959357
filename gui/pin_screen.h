#pragma once

#include "gui/canvas.h"
#include "gui/pin_sweep.h"

namespace tonebench::gui {

class Plot;

/// The oscilloscope's screen, with what it measures of each pin.
class PinScreen : public Canvas {
public:
    explicit PinScreen(QWidget* parent = nullptr);

    /// Told by the wheel and by + and -: 1 for a longer time base, or -1.
    std::function<void(int way)> onZoom;

    size_t columns() const;
    void showSweep(Sweep sweep);
    const Sweep& sweep() const { return sweep_; }
    /// Such as "1 kHz · duty 25.0% · high 250 µs · low 750 µs".
    static QString readingOf(const PinMeasurement& measurement);

protected:
    void paintEvent(QPaintEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    QRectF screen() const;
    /// From the trigger if there is one, or else from the left edge.
    double secondsAt(double x) const;
    void paintChannel(Plot& plot, const QRectF& area, const Sweep::Channel& channel,
                      const QColor& colour) const;

    Sweep sweep_;
    int wheelRest_ = 0;
};

} // namespace tonebench::gui
