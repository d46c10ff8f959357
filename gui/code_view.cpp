#include "gui/code_view.h"

#include "gui/plot.h"
#include "gui/widgets.h"

#include <QScrollBar>
#include <QTextBlock>

namespace tonebench::gui {

CodeView::CodeView(const QString& name) : margin_(new QWidget(this)) {
    setAccessibleName(name);
    setFont(codeFont());
    setFrameShape(QFrame::NoFrame);
    setReadOnly(true);
    setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    setLineWrapMode(NoWrap);
    setTabChangesFocus(true);
    setTabStopDistance(4 * fontMetrics().horizontalAdvance(' '));
    margin_->setCursor(Qt::PointingHandCursor);
    margin_->setToolTip("Click to set or clear a breakpoint");
    margin_->installEventFilter(this);
    connect(this, &QPlainTextEdit::updateRequest, margin_, [this] { margin_->update(); });
    connect(this, &QPlainTextEdit::cursorPositionChanged, this, [this] { highlight(); });
}

void CodeView::showRows(const QStringList& rows, QStringList labels) {
    constexpr qsizetype kLongestRow = 400;
    labels_ = std::move(labels);
    QString text;
    for (const QString& row : rows) {
        // Qt starts a new row at several of these, after which the margin would be wrong.
        for (const QChar letter : QStringView(row).left(std::min(row.size(), kLongestRow)))
            text += letter == '\t' || (letter.isPrint() && !letter.isSpace()) ? letter : QChar(' ');
        text += '\n';
    }
    setPlainText(text.chopped(rows.isEmpty() ? 0 : 1));
    placeMargin();
}

void CodeView::showMarks(std::optional<int> next, std::set<int> breakpoints) {
    next_ = next;
    breakpoints_ = std::move(breakpoints);
    highlight();
    margin_->update();
}

void CodeView::goTo(int row) {
    const QTextBlock block = document()->findBlockByNumber(row);
    if (!block.isValid())
        return;
    const int first = firstVisibleBlock().blockNumber();
    const int rows = viewport()->height() / fontMetrics().lineSpacing();
    setTextCursor(QTextCursor(block));
    if (row < first + 1 || row > first + rows - 3)
        centerCursor();
    horizontalScrollBar()->setValue(0);
}

void CodeView::highlight() {
    const Theme& theme = themeOf(palette());
    QList<QTextEdit::ExtraSelection> rows;
    const auto add = [&](int row, const QColor& colour) {
        QTextEdit::ExtraSelection& selection = rows.emplace_back();
        selection.cursor = QTextCursor(document()->findBlockByNumber(row));
        selection.format.setBackground(colour);
        selection.format.setProperty(QTextFormat::FullWidthSelection, true);
    };
    if (!document()->isEmpty())
        add(cursorRow(), theme.idle);
    if (next_ && *next_ < blockCount())
        add(*next_, blend(theme.surface, theme.accent, 0.25));
    setExtraSelections(rows);
}

void CodeView::placeMargin() {
    const QString widest = labels_.isEmpty() ? QString::number(blockCount()) : labels_.last();
    const int width = fontMetrics().horizontalAdvance(widest) + 2 * fontMetrics().height();
    setViewportMargins(width, 0, 0, 0);
    margin_->setGeometry(0, 0, width, viewport()->height());
}

void CodeView::paintMargin() {
    QPainter painter(margin_);
    const Theme& theme = themeOf(palette());
    painter.fillRect(margin_->rect(), theme.lane);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font());
    for (QTextBlock block = firstVisibleBlock(); block.isValid() && !document()->isEmpty();
         block = block.next()) {
        const QRectF place = blockBoundingGeometry(block).translated(contentOffset());
        if (place.top() > viewport()->height())
            break;
        const int row = block.blockNumber();
        const double line = fontMetrics().height();
        const QPointF middle(line * 0.55, place.top() + line / 2);
        painter.setPen(theme.faint);
        painter.drawText(QRectF(0, place.top(), margin_->width() - 4, line), Qt::AlignRight,
                         labels_.isEmpty() ? QString::number(row + 1) : labels_.value(row));
        painter.setPen(Qt::NoPen);
        if (breakpoints_.contains(row)) {
            painter.setBrush(theme.bad);
            painter.drawEllipse(middle, line * 0.33, line * 0.33);
        }
        if (next_ == row) {
            painter.setBrush(theme.accent);
            const double size = line * 0.3;
            painter.drawPolygon(QPolygonF({{-size, -size}, {size, 0}, {-size, size}})
                                    .translated(middle + QPointF(line * 0.7, 0)));
        }
    }
}

void CodeView::resizeEvent(QResizeEvent* event) {
    QPlainTextEdit::resizeEvent(event);
    placeMargin();
}

void CodeView::changeEvent(QEvent* event) {
    QPlainTextEdit::changeEvent(event);
    if (event->type() == QEvent::PaletteChange)
        highlight();
}

bool CodeView::eventFilter(QObject* receiver, QEvent* event) {
    if (receiver == margin_ && event->type() == QEvent::Paint) {
        paintMargin();
        return true;
    }
    if (receiver == margin_ && event->type() == QEvent::MouseButtonPress) {
        const QPoint at(0, static_cast<QMouseEvent*>(event)->pos().y());
        if (!document()->isEmpty())
            onMarginClicked(cursorForPosition(at).blockNumber());
        return true;
    }
    return QPlainTextEdit::eventFilter(receiver, event);
}

} // namespace tonebench::gui
