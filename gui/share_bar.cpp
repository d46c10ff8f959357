#include "gui/share_bar.h"

#include "gui/plot.h"

namespace tonebench::gui {

ShareBar::ShareBar(const QString& name) {
    setAccessibleName(name);
    setFixedHeight(fontMetrics().height() * 9 / 4);
}

void ShareBar::showParts(std::vector<Part> parts) {
    parts_ = std::move(parts);
    QStringList words;
    for (const Part& part : parts_)
        words.append(part.words);
    setAccessibleDescription(words.join(", "));
    update();
}

void ShareBar::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const double line = plot.lineHeight();
    const double middle = height() - line / 2;
    double whole = 0;
    for (const Part& part : parts_)
        whole += part.amount;
    double left = 0;
    double keyLeft = 0;
    for (const Part& part : parts_) {
        const auto fill = [&](const QRectF& area) {
            plot.fillRect(area, plot.theme.*part.colour);
            if (part.colour == &Theme::bad)
                plot.fillRect(area, QBrush(plot.theme.surface, Qt::BDiagPattern));
        };
        if (part.amount > 0) {
            const double right = left + width() * part.amount / whole;
            fill({QPointF(left, 2), QPointF(std::max(right - 2, left + 1), line)});
            left = right;
        }
        fill({keyLeft, middle - 4, 9, 9});
        keyLeft =
            plot.label({keyLeft + 13, middle}, Qt::AlignLeft, part.words, plot.theme.text).right() +
            line;
    }
}

} // namespace tonebench::gui
