#include "gui/serial_console.h"

#include "gui/focus.h"
#include "gui/widgets.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QScrollBar>
#include <QTextBlock>

namespace tonebench::gui {

SerialConsole::SerialConsole(QWidget* parent) : QPlainTextEdit(parent) {
    setAccessibleName("Serial console");
    setFont(codeFont());
    setFrameShape(QFrame::NoFrame);
    setMaximumBlockCount(kMostLines);
    setPlaceholderText("What the firmware prints appears here. Click and type to answer it.");
    document()->setDocumentMargin(8);
    setReadOnly(true);
    setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::TextSelectableByKeyboard);
    setAttribute(Qt::WA_InputMethodEnabled);
}

void SerialConsole::print(std::string_view bytes) {
    if (bytes.empty())
        return;
    QStringList lines;
    const QString text = decoder_(QByteArrayView(bytes.data(), qsizetype(bytes.size())));
    for (const QChar character : text) {
        if (skipsAsEscape(character))
            continue;
        if (character == '\n' || column_ >= kLongestLine) {
            lines.append(std::exchange(line_, {}));
            column_ = 0;
        }
        if (character == '\r') {
            column_ = 0;
        } else if (character == '\b') {
            column_ = std::max<qsizetype>(column_ - 1, 0);
        } else if (character == '\t') {
            column_ += 8 - column_ % 8;
        } else if (character.isPrint() || character.isSurrogate()) {
            line_.resize(std::max(line_.size(), column_ + 1), ' ');
            line_[column_++] = character;
        }
    }
    lines.append(line_);

    const bool atEnd = verticalScrollBar()->value() == verticalScrollBar()->maximum();
    QTextCursor cursor(document()->lastBlock());
    cursor.movePosition(QTextCursor::End, QTextCursor::KeepAnchor);
    cursor.insertText(lines.last(std::min<qsizetype>(lines.size(), kMostLines)).join('\n'));
    if (atEnd && !textCursor().hasSelection()) {
        cursor.setPosition(cursor.block().position() + int(std::min(column_, line_.size())));
        setTextCursor(cursor);
        verticalScrollBar()->setValue(verticalScrollBar()->maximum());
    }
}

void SerialConsole::wipe() {
    clear();
    decoder_.resetState();
    escape_ = Escape::None;
    line_.clear();
    column_ = 0;
}

bool SerialConsole::skipsAsEscape(QChar character) {
    const Escape before = escape_;
    if (character == '\x1b')
        escape_ = Escape::Begun;
    else if (before == Escape::Begun && character == '[')
        escape_ = Escape::Parameters;
    else if (before == Escape::Begun || character < ' ' || character >= '@')
        escape_ = Escape::None;
    return before != Escape::None || escape_ != Escape::None;
}

void SerialConsole::keyPressEvent(QKeyEvent* event) {
    if (event->matches(QKeySequence::Copy) && textCursor().hasSelection())
        copy();
    else if (event->matches(QKeySequence::Paste))
        send(QGuiApplication::clipboard()->text().replace("\r\n", "\r").replace('\n', '\r'));
    else if (event->key() == Qt::Key_Up)
        send("\x1b[A");
    else if (event->key() == Qt::Key_Down)
        send("\x1b[B");
    else if (event->key() == Qt::Key_Right)
        send("\x1b[C");
    else if (event->key() == Qt::Key_Left)
        send("\x1b[D");
    else if (!event->text().isEmpty() && event->key() != Qt::Key_Backtab)
        send(event->text());
    else
        QPlainTextEdit::keyPressEvent(event);
}

void SerialConsole::inputMethodEvent(QInputMethodEvent* event) {
    send(event->commitString());
}

bool SerialConsole::focusNextPrevChild(bool next) {
    // Tab belongs to the firmware, unless it is only passing through. Shift+Tab always leads out.
    return (!next || passingThrough_) && QPlainTextEdit::focusNextPrevChild(next);
}

void SerialConsole::focusInEvent(QFocusEvent* event) {
    passingThrough_ = hasFocusRing(this) && event->reason() != Qt::ShortcutFocusReason;
    QPlainTextEdit::focusInEvent(event);
}

void SerialConsole::send(const QString& text) {
    if (text.isEmpty())
        return;
    passingThrough_ = false;
    if (onTyped)
        onTyped(text.toStdString());
}

} // namespace tonebench::gui
