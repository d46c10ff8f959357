#include "gui/form_dialog.h"

#include "gui/theme.h"
#include "gui/widgets.h"
#include "sim/kernel/error.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QLineEdit>
#include <QPushButton>

namespace tonebench::gui {

FormDialog::FormDialog(QWidget* parent, const QString& title, const std::vector<Field>& fields,
                       const QString& button, Apply apply)
    : QDialog(parent), refusal_(paragraph()), apply_(std::move(apply)) {
    setWindowTitle(title);
    setAttribute(Qt::WA_DeleteOnClose);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(16, 16, 16, 12);
    grid->setColumnMinimumWidth(1, 30 * fontMetrics().height());
    grid->setColumnStretch(1, 1);
    for (const Field& field : fields) {
        const int row = grid->rowCount();
        grid->addWidget(plainLabel(field.label), row, 0, Qt::AlignRight);
        if (field.choices.isEmpty()) {
            editors_.push_back(new QLineEdit);
            grid->addWidget(editors_.back(), row, 1);
        } else {
            auto* box = new QComboBox;
            box->setEditable(true);
            box->setInsertPolicy(QComboBox::NoInsert);
            box->addItems(field.choices);
            editors_.push_back(box->lineEdit());
            grid->addWidget(box, row, 1);
        }
        editors_.back()->setText(field.value);
        editors_.back()->setAccessibleName(field.label);
        if (!field.help.isEmpty()) {
            QLabel* help = paragraph(field.help, QPalette::PlaceholderText);
            help->setContentsMargins(0, 0, 0, 8);
            grid->addWidget(help, row + 1, 1);
        }
    }

    QPalette alarmed = palette();
    alarmed.setColor(QPalette::WindowText, themeOf(palette()).bad);
    refusal_->setPalette(alarmed);
    refusal_->setObjectName("refusal");
    grid->addWidget(refusal_, grid->rowCount(), 0, 1, 2);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    buttons->button(QDialogButtonBox::Ok)->setText(button);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    grid->addWidget(buttons, grid->rowCount(), 0, 1, 2);
}

void FormDialog::accept() {
    std::vector<std::string> values;
    values.reserve(editors_.size());
    for (const QLineEdit* editor : editors_)
        values.push_back(editor->text().trimmed().toStdString());
    try {
        apply_(values);
        QDialog::accept();
    } catch (const InputError& error) {
        refusal_->setText(error.what());
        resize(width(), std::max(height(), heightForWidth(width())));
    }
}

} // namespace tonebench::gui
