#pragma once

#include <QDialog>

#include <functional>

class QLabel;
class QLineEdit;

namespace tonebench::gui {

/// Asks for a few lines of text. If they are refused it says why and stays open, with nothing lost.
class FormDialog : public QDialog {
public:
    struct Field {
        QString label;
        QString value;
        QString help{};
        QStringList choices{}; ///< Offered, but not insisted on.
    };
    /// Given the fields' values in order. Throws InputError to refuse them.
    using Apply = std::function<void(const std::vector<std::string>&)>;

    /// Deletes itself once closed.
    FormDialog(QWidget* parent, const QString& title, const std::vector<Field>& fields,
               const QString& button, Apply apply);

    void accept() override;

private:
    std::vector<QLineEdit*> editors_;
    QLabel* refusal_;
    Apply apply_;
};

} // namespace tonebench::gui
