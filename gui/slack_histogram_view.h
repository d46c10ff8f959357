#pragma once

#include "gui/canvas.h"
#include "gui/plot.h"
#include "sim/analysis/results.h"

namespace tonebench::gui {

/// How many samples had how many cycles to spare.
class SlackHistogramView : public Canvas {
public:
    explicit SlackHistogramView(QWidget* parent = nullptr);

    void showHistogram(SlackHistogram histogram);

protected:
    void paintEvent(QPaintEvent* event) override;
    /// From bar to bar.
    QPointF nextPointer(int way) const override;

private:
    QRectF plotArea() const;

    // These need a bin.
    Scale cycleScale() const;
    double middleOf(size_t bin) const;
    size_t binNearest(double x) const;

    std::vector<SlackHistogram::Bin> bins_; ///< None is empty.
};

} // namespace tonebench::gui
