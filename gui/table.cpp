#include "gui/table.h"

#include "gui/theme.h"
#include "gui/widgets.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QHelpEvent>
#include <QPainter>
#include <QStyledItemDelegate>
#include <QToolTip>
#include <QTreeWidgetItemIterator>

namespace tonebench::gui {
namespace {

constexpr int kKeyRole = Qt::UserRole;
constexpr int kShareRole = Qt::UserRole + 1;
constexpr int kTipRole = Qt::UserRole + 2;
constexpr int kCellPadding = 20;
/// In lines of text. One long name must not push the other columns out of sight.
constexpr int kWidestColumn = 16;

/// Qt's own cells touch their neighbours.
class RoomyCells : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        return QStyledItemDelegate::sizeHint(option, index) + QSize(0, 4);
    }
    QString displayText(const QVariant& value, const QLocale& /*locale*/) const override {
        return ' ' + value.toString().replace('\n', ' ') + ' ';
    }
};

} // namespace

Table::Table(const QString& name, QStringList headings, int wide) : wide_(wide) {
    setAccessibleName(name);
    setFrameShape(QFrame::NoFrame);
    setUniformRowHeights(true);
    setRootIsDecorated(false);
    setAllColumnsShowFocus(true);
    setItemDelegate(new RoomyCells(this));
    setIndentation(14);
    setColumnCount(int(headings.size()));
    header()->setStretchLastSection(false);
    header()->setSectionsMovable(false);
    for (int column = 0; column < headings.size(); ++column) {
        const bool numbers = headings[column].startsWith('>');
        headerItem()->setText(column, ' ' + headings[column].mid(numbers ? 1 : 0) + ' ');
        headerItem()->setTextAlignment(column, (numbers ? Qt::AlignRight : Qt::AlignLeft) |
                                                   Qt::AlignVCenter);
        setColumnWidth(column, header()->sectionSizeHint(column));
    }
    header()->setSectionResizeMode(wide, QHeaderView::Stretch);
}

void Table::setPlaceholder(const QString& text) {
    if (std::exchange(placeholder_, text) != text)
        viewport()->update();
}

void Table::showRows(const std::vector<Row>& rows) {
    showRowsOf(*invisibleRootItem(), rows);
}

void Table::showRowsOf(QTreeWidgetItem& parent, const std::vector<Row>& rows) {
    while (size_t(parent.childCount()) > rows.size())
        delete parent.child(parent.childCount() - 1);
    for (int i = 0; size_t(i) < rows.size(); ++i) {
        const Row& row = rows[i];
        QTreeWidgetItem* item =
            i < parent.childCount() ? parent.child(i) : new QTreeWidgetItem(&parent);
        for (int column = 0; column < columnCount(); ++column) {
            const QString text = row.cells.value(column);
            if (item->text(column) == text)
                continue;
            item->setText(column, text);
            item->setData(column, Qt::TextAlignmentRole,
                          headerItem()->data(column, Qt::TextAlignmentRole));
            // Columns only grow, or they would twitch with each new number.
            const int width = std::min(fontMetrics().horizontalAdvance(text) + kCellPadding +
                                           (column == 0 ? 2 * indentation() : 0),
                                       kWidestColumn * fontMetrics().height());
            if (column != wide_ && width > columnWidth(column))
                setColumnWidth(column, width);
        }
        item->setData(0, kKeyRole, row.key);
        item->setData(0, kShareRole, row.share);
        item->setData(0, kTipRole, row.tip);
        item->setChildIndicatorPolicy(row.unfolds
                                          ? QTreeWidgetItem::ShowIndicator
                                          : QTreeWidgetItem::DontShowIndicatorWhenChildless);
        if (row.unfolds || !row.rows.empty())
            setRootIsDecorated(true);
        if (!row.unfolds)
            showRowsOf(*item, row.rows);
    }
}

QVariant Table::keyOf(const QTreeWidgetItem* item) {
    return item != nullptr ? item->data(0, kKeyRole) : QVariant();
}

void Table::paintEvent(QPaintEvent* event) {
    QTreeWidget::paintEvent(event);
    if (topLevelItemCount() > 0)
        return;
    QPainter painter(viewport());
    painter.setPen(themeOf(palette()).faint);
    painter.drawText(viewport()->rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     placeholder_);
}

void Table::drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                    const QModelIndex& index) const {
    if (const double share = index.data(kShareRole).toDouble(); share > 0) {
        painter->fillRect(QRectF(columnViewportPosition(0), option.rect.top() + 1,
                                 columnWidth(0) * std::min(share, 1.0), option.rect.height() - 2),
                          withAlpha(themeOf(palette()).mainCode, 0.35));
    }
    // A rule leads the eye from a name to its numbers, however wide the table.
    painter->fillRect(0, option.rect.bottom(), viewport()->width(), 1,
                      withAlpha(themeOf(palette()).grid, 0.5));
    QTreeWidget::drawRow(painter, option, index);
}

/// The row's tip, or else the whole of a cell that may be cut short.
void Table::showTip(const QModelIndex& cell, QPoint onScreen) {
    const QString tip = cell.siblingAtColumn(0).data(kTipRole).toString();
    QToolTip::showText(onScreen, plainTip(tip.isEmpty() ? cell.data().toString() : tip), this);
}

bool Table::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip)
        return QTreeWidget::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    showTip(indexAt(help->pos()), help->globalPos());
    return true;
}

void Table::keyPressEvent(QKeyEvent* event) {
    if (event->matches(QKeySequence::Copy))
        return copyAll();
    QTreeWidget::keyPressEvent(event);
    if (const QModelIndex cell = currentIndex().siblingAtColumn(wide_);
        event->key() == Qt::Key_Space && cell.isValid())
        showTip(cell, viewport()->mapToGlobal(visualRect(cell).center()));
}

void Table::copyAll() {
    QString text;
    const auto addLine = [&](const QTreeWidgetItem& item) {
        for (int column = 0; column < columnCount(); ++column)
            text += item.text(column).trimmed() + (column + 1 < columnCount() ? '\t' : '\n');
    };
    addLine(*headerItem());
    for (QTreeWidgetItemIterator item(this); *item != nullptr; ++item)
        addLine(**item);
    QGuiApplication::clipboard()->setText(text);
}

} // namespace tonebench::gui
