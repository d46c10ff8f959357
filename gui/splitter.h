#pragma once

#include <QSplitter>

namespace tonebench::gui {

/// A splitter whose divider Tab reaches and the arrow keys move.
class Splitter : public QSplitter {
public:
    explicit Splitter(QWidget* parent = nullptr);
    /// The window remembers its place under `name`.
    Splitter(const QString& name, Qt::Orientation orientation,
             std::initializer_list<std::pair<QWidget*, int>> widgetsAndShares);

protected:
    QSplitterHandle* createHandle() override;
};

} // namespace tonebench::gui
