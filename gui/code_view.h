#pragma once

#include <QPlainTextEdit>

#include <functional>
#include <optional>
#include <set>

namespace tonebench::gui {

/// Lines of source or of disassembly, beside a margin with breakpoints and the program counter.
/// Rows count from 0.
class CodeView : public QPlainTextEdit {
public:
    explicit CodeView(const QString& name);

    /// Told of a click in the margin.
    std::function<void(int row)> onMarginClicked;

    /// `labels` go in the margin. Without them, the rows are numbered.
    void showRows(const QStringList& rows, QStringList labels = {});
    void showMarks(std::optional<int> next, std::set<int> breakpoints);
    /// Puts the cursor there, and scrolls only if it has to.
    void goTo(int row);
    int cursorRow() const { return textCursor().blockNumber(); }
    std::optional<int> nextRow() const { return next_; }

protected:
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    bool eventFilter(QObject* receiver, QEvent* event) override;

private:
    void placeMargin();
    void paintMargin();
    void highlight();

    QWidget* margin_;
    QStringList labels_;
    std::optional<int> next_;
    std::set<int> breakpoints_;
};

} // namespace tonebench::gui
