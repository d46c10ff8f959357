#pragma once

#include "sim/analysis/results.h"

#include <QWidget>

namespace tonebench::gui {

class Plot;

/// The whole run in figures: a histogram of slack, and what each interrupt costs.
class StatisticsView : public QWidget {
public:
    explicit StatisticsView(QWidget* parent = nullptr);

    void showStatistics(SlackHistogram histogram, std::vector<InterruptStatistics> interrupts);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void paintHistogram(Plot& plot, const QRectF& area) const;
    void paintInterrupts(Plot& plot, const QRectF& area) const;

    SlackHistogram histogram_;
    std::vector<InterruptStatistics> interrupts_;
    std::optional<QPointF> pointer_;
};

} // namespace tonebench::gui
