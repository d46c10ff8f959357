#include "gui/banner.h"

#include "gui/icons.h"
#include "gui/plot.h"
#include "gui/widgets.h"

#include <QHBoxLayout>
#include <QPushButton>
#include <QRegularExpression>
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
               double badgeRadius, const QList<QPointF>& strokes) {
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
    painter.drawLines(strokes);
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
    paintCard(painter, rect(), verdict_.level, theme, line, strokesOf(verdict_.level));

    const QRect words =
        rect().adjusted(2 * line + 24, 2, why_->isVisible() ? -why_->width() - 18 : -10, -2);
    const int headlineHeight = line * 8 / 5;
    const int room = (words.height() - headlineHeight) / line * line;
    const auto heightOf = [&](const QString& text) {
        return fontMetrics().boundingRect(words, Qt::TextWordWrap, text).height();
    };
    // A number stays on the line of its unit.
    static const QRegularExpression kBeforeUnit("(?<=\\d) (?=([mµn]?s|dB|cycles)\\b)");
    QString detail = QString(verdict_.detail).replace(kBeforeUnit, QChar(QChar::Nbsp));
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
    QAction* dismiss = makeAction(this, "Dismiss", {}, [this] {
        if (problem_.isEmpty() && onCancel)
            onCancel();
        showProblem({});
    });
    QToolButton* close =
        buttonFor(decorate(dismiss, iconOf(Glyph::Close), "Dismiss"), Qt::ToolButtonIconOnly);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(40, 5, 6, 5);
    row->addWidget(text_, 1);
    row->addWidget(close);
    hide();
}

void ProblemStrip::showProblem(const QString& text) {
    problem_ = text;
    showText();
}

void ProblemStrip::showWork(const QString& text) {
    if (std::exchange(work_, text) != text)
        showText();
}

void ProblemStrip::showText() {
    // A compiler can say enough to push the board out of the window.
    constexpr int kMostLines = 5;
    const QString whole = problem_.isEmpty() ? work_ : problem_;
    const bool cut = whole.count('\n') >= kMostLines;
    text_->setText(whole.section('\n', 0, kMostLines - 1) + (cut ? " …" : ""));
    setToolTip(cut ? plainTip(whole) : QString());
    setVisible(!whole.isEmpty());
    update();
}

void ProblemStrip::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QList<QPointF> dots{{-5.1, 0}, {-5, 0}, {0, 0}, {0.1, 0}, {5, 0}, {5.1, 0}};
    const bool working = problem_.isEmpty();
    paintCard(painter, rect(), working ? Level::Neutral : Level::Bad, themeOf(palette()), 9,
              working ? dots : strokesOf(Level::Bad));
}

} // namespace tonebench::gui
