#pragma once

#include <QTreeWidget>

namespace tonebench::gui {

/// Rows of plain text, which may hold more rows. It can be refilled many times a second, and keeps
/// its place, its selection and what is unfolded.
class Table : public QTreeWidget {
public:
    struct Row {
        QStringList cells;
        QVariant key{};       ///< What the row stands for, to whoever filled it in.
        double share = -1;    ///< From 0 to 1, for a bar behind the first cell.
        bool unfolds = false; ///< It has rows of its own, which are given only once unfolded.
        std::vector<Row> rows{};
        QString tip{};
    };

    /// A heading that starts with '>' is that of numbers, and its column is set to the right.
    /// Column `wide` takes the room that the others leave.
    Table(const QString& name, QStringList headings, int wide = 0);

    /// Shown while there is no row.
    void setPlaceholder(const QString& text);
    void showRows(const std::vector<Row>& rows);
    /// Of a row that `unfolds`.
    void showRowsOf(QTreeWidgetItem& parent, const std::vector<Row>& rows);
    static QVariant keyOf(const QTreeWidgetItem* item);

protected:
    void paintEvent(QPaintEvent* event) override;
    void drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                 const QModelIndex& index) const override;
    bool viewportEvent(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void showTip(const QModelIndex& cell, QPoint onScreen);
    void copyAll();

    QString placeholder_;
    int wide_;
};

} // namespace tonebench::gui
