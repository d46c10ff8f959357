#include "gui/guide.h"

#include "gui/theme.h"

#include <QBoxLayout>
#include <QDialog>
#include <QMainWindow>
#include <QMenuBar>
#include <QTextBrowser>
#include <QTextTable>

namespace tonebench::gui {
namespace {

constexpr const char* kGuide = R"(
### Reading the graphs

The converter takes a sample at fixed moments: the **deadlines**. **Slack** is how long before its
deadline the firmware had the sample ready. Above the line at 0, all is well.

| loss | what happened | what helps |
| --- | --- | --- |
| ▼ underrun | no new sample was written in time | a shorter handler, or a lower sample rate |
| ◆ starved | the firmware's own buffer was empty | faster main code, or a larger buffer |
| ■ dropped | a sample was written to a full FIFO | checking for room first |
| ○ host dropout | this computer fell behind | closing other programs |

### Mouse and keys

| to | mouse | keys |
| --- | --- | --- |
| press a control | click it | the key on it; or Ctrl+G, the arrows and Space |
| latch a control | right-click it | Shift with its key; Esc releases all |
| turn a knob, move a joystick | drag it | the keys beside it |
| play another module | click it | Alt with its number |
| zoom the graphs | wheel, double-click | Up and Down, + and - |
| pan the graphs | drag | Left and Right, Home and End |
| read a moment out, mark it | point, click | Shift+Left and Shift+Right |
| see why a sample was lost | click its mark | F3, then Enter |
| see the details of a row | point at it | Space; Enter shows its code |
| move a divider | drag it | Tab to it, then the arrows |

### Shortcuts
)";

/// A table in Markdown, with a row for each menu.
QString shortcutsIn(const QMenuBar& bar) {
    QString table = "\n| menu | command | keys |\n| --- | --- | --- |\n";
    for (const QAction* title : bar.actions()) {
        QString menu = title->text().remove('&');
        for (const QAction* action : title->menu()->actions()) {
            if (!action->shortcut().isEmpty())
                table += QString("| %1 | %2 | %3 |\n")
                             .arg(std::exchange(menu, {}), action->text().remove('&').remove("…"),
                                  action->shortcut().toString(QKeySequence::NativeText));
        }
    }
    return table;
}

/// Markdown's tables come cramped, in a bevelled grid.
void restyle(QTextTable& table, const Theme& theme) {
    QTextTableFormat format = table.format();
    format.setBorder(0);
    format.setCellSpacing(0);
    format.setCellPadding(4);
    format.setTopMargin(6);
    format.setBottomMargin(16);
    format.setWidth(QTextLength(QTextLength::PercentageLength, 100));
    table.setFormat(format);
    for (int row = 0; row < table.rows(); row += 2) {
        for (int column = 0; column < table.columns(); ++column) {
            QTextTableCell cell = table.cellAt(row, column);
            QTextCharFormat shaded = cell.format();
            shaded.setBackground(withAlpha(theme.faint, 0.1));
            cell.setFormat(shaded);
        }
    }
}

} // namespace

void showGuide(QMainWindow& window) {
    auto* dialog = new QDialog(&window);
    dialog->setWindowTitle("Quick guide");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    auto* text = new QTextBrowser;
    text->setAccessibleName("Guide");
    text->document()->setDocumentMargin(14);
    text->setMarkdown(kGuide + shortcutsIn(*window.menuBar()));
    for (QTextFrame* frame : text->document()->rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame))
            restyle(*table, themeOf(window.palette()));
    }
    (new QVBoxLayout(dialog))->addWidget(text);
    dialog->resize(QSize(54, 42) * dialog->fontMetrics().height());
    dialog->show();
}

} // namespace tonebench::gui
