#include "gui/banner.h"

#include "gui/icons.h"
#include "gui/plot.h"
#include "gui/widgets.h"

#include <QHBoxLayout>
#include <QPushButton>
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

VerdictBanner::VerdictBanner(QWidget* parent) : QWidget(parent), why_(new QPushButton("Why?")) {
    setTall(false);
    setAccessibleName("Verdict");
    why_->setFixedWidth(fontMetrics().height() * 4);
    why_->setFocusPolicy(Qt::TabFocus);
    auto* row = new QHBoxLayout(this);
    row->addStretch();
    row->addWidget(why_);
    why_->hide();
}

void VerdictBanner::setTall(bool tall) {
    // What lies below must not jump when the words change.
    setFixedHeight(fontMetrics().height() * (tall ? 6 : 4));
}

void VerdictBanner::showVerdict(const Verdict& verdict) {
    if (std::exchange(verdict_, verdict) == verdict)
        return;
    setAccessibleDescription(verdict.headline + ". " + verdict.detail);
    setToolTip(plainTip(verdict.detail));
    update();
}

void VerdictBanner::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Theme& theme = themeOf(palette());
    const int line = fontMetrics().height();
    paintCard(painter, rect(), verdict_.level, theme, line);

    const QRect words =
        rect().adjusted(2 * line + 24, 2, why_->isVisible() ? -why_->width() - 18 : -10, -2);
    const int headlineHeight = line * 8 / 5;
    const int room = (words.height() - headlineHeight) / line * line;
    const auto heightOf = [&](const QString& text) {
        return fontMetrics().boundingRect(words, Qt::TextWordWrap, text).height();
    };
    QString detail = verdict_.detail;
    while (heightOf(detail) > room + line / 2 && detail.contains(' '))
        detail = detail.section(' ', 0, -2) + "…";
    const int detailHeight = std::min(heightOf(detail), room + line / 2);
    const int top = (height() - headlineHeight - detailHeight) / 2;
    painter.setPen(theme.text);
    painter.drawText(QRect(words.left(), top + headlineHeight, words.width(), detailHeight),
                     Qt::TextWordWrap, detail);
    for (const double size : {1.35, 1.15, 1.0}) {
        QFont headline = scaled(font(), size);
        headline.setBold(true);
        painter.setFont(headline);
        if (painter.fontMetrics().horizontalAdvance(verdict_.headline) <= words.width())
            break;
    }
    painter.drawText(
        QRect(words.left(), top, words.width(), headlineHeight), Qt::AlignVCenter,
        painter.fontMetrics().elidedText(verdict_.headline, Qt::ElideRight, words.width()));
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
