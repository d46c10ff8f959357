#include "gui/banner.h"

#include "gui/icons.h"
#include "gui/plot.h"
#include "gui/widgets.h"

#include <QHBoxLayout>
#include <QToolButton>

namespace tonebench::gui {
namespace {

using Level = Verdict::Level;

QColor colourOf(Level level, const Theme& theme) {
    switch (level) {
    case Level::Good: return theme.good;
    case Level::Caution: return theme.caution;
    case Level::Bad: return theme.bad;
    default: return theme.faint;
    }
}

/// Pairs of points, in a circle of radius 10.
QList<QPointF> strokesOf(Level level) {
    switch (level) {
    case Level::Good: return {{-4.5, 0.5}, {-1.5, 3.5}, {-1.5, 3.5}, {4.5, -3.5}};
    case Level::Caution: return {{0, -5}, {0, 1}, {0, 4.9}, {0, 5}};
    case Level::Bad: return {{-3.7, -3.7}, {3.7, 3.7}, {-3.7, 3.7}, {3.7, -3.7}};
    default: return {{-4, 0}, {4, 0}};
    }
}

void paintCard(QPainter& painter, const QRectF& area, Level level, const Theme& theme,
               double badgeRadius) {
    const QColor colour = colourOf(level, theme);
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(blend(theme.surface, colour, 0.55));
    painter.setBrush(blend(theme.surface, colour, 0.14));
    painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);
    painter.translate(area.left() + 12 + badgeRadius, area.center().y());
    painter.scale(badgeRadius / 10, badgeRadius / 10);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawEllipse(QPointF(), 10, 10);
    painter.setPen(QPen(theme.surface, 2.2, Qt::SolidLine, Qt::RoundCap));
    painter.drawLines(strokesOf(level));
    painter.restore();
}

} // namespace

VerdictBanner::VerdictBanner(QWidget* parent) : QWidget(parent) {
    // The graphs below must not jump when the words change.
    setFixedHeight(fontMetrics().height() * 4);
    setAccessibleName("Verdict");
}

void VerdictBanner::showVerdict(const Verdict& verdict) {
    if (std::exchange(verdict_, verdict) == verdict)
        return;
    setAccessibleDescription(verdict.headline + ". " + verdict.detail);
    update();
}

void VerdictBanner::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Theme& theme = themeOf(palette());
    const int line = fontMetrics().height();
    paintCard(painter, rect(), verdict_.level, theme, line);

    const QRect words = rect().adjusted(2 * line + 24, 2, -10, -2);
    const int detailHeight = std::min(
        fontMetrics().boundingRect(words, Qt::TextWordWrap, verdict_.detail).height(), 2 * line);
    const int headlineHeight = line * 8 / 5;
    const int top = (height() - headlineHeight - detailHeight) / 2;
    painter.setPen(theme.text);
    painter.drawText(QRect(words.left(), top + headlineHeight, words.width(), detailHeight),
                     Qt::TextWordWrap, verdict_.detail);
    QFont headline = scaled(font(), 1.35);
    headline.setBold(true);
    painter.setFont(headline);
    painter.drawText(QRect(words.left(), top, words.width(), headlineHeight), Qt::AlignVCenter,
                     verdict_.headline);
}

ProblemStrip::ProblemStrip(QWidget* parent) : QWidget(parent), text_(paragraph()) {
    auto* close = new QToolButton;
    close->setAutoRaise(true);
    close->setDefaultAction(decorate(makeAction(this, "Dismiss", {}, [this] { showProblem({}); }),
                                     iconOf(Glyph::Close), "Dismiss"));
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(40, 5, 6, 5);
    row->addWidget(text_, 1);
    row->addWidget(close);
    hide();
}

void ProblemStrip::showProblem(const QString& text) {
    text_->setText(text);
    setVisible(!text.isEmpty());
}

QString ProblemStrip::problem() const {
    return text_->text();
}

void ProblemStrip::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    paintCard(painter, rect(), Level::Bad, themeOf(palette()), 9);
}

} // namespace tonebench::gui
