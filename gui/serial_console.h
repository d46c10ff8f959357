#pragma once

#include <QPlainTextEdit>
#include <QStringDecoder>

#include <functional>

namespace tonebench::gui {

/// A plain terminal: it shows what the firmware prints, and passes on what is typed or pasted.
class SerialConsole : public QPlainTextEdit {
public:
    static constexpr int kMostLines = 2000;
    static constexpr int kLongestLine = 500;

    explicit SerialConsole(QWidget* parent = nullptr);

    std::function<void(std::string_view bytes)> onTyped;

    /// Obeys carriage return, backspace and tab, and leaves out escape sequences.
    void print(std::string_view bytes);
    void wipe();

protected:
    void keyPressEvent(QKeyEvent* event) override;
    void inputMethodEvent(QInputMethodEvent* event) override;
    bool focusNextPrevChild(bool next) override;
    void focusInEvent(QFocusEvent* event) override;

private:
    enum class Escape : uint8_t { None, Begun, Parameters };

    bool skipsAsEscape(QChar character);
    void send(const QString& text);

    QStringDecoder decoder_{QStringDecoder::Utf8};
    Escape escape_ = Escape::None;
    QString line_; ///< The last line, which the firmware may still write over.
    qsizetype column_ = 0;
    bool passingThrough_ = false; ///< Tab has led here, and nothing has been typed since.
};

} // namespace tonebench::gui
