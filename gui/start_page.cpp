#include "gui/start_page.h"

#include "gui/board_panel.h"
#include "gui/plot.h"
#include "gui/widgets.h"

#include <QAbstractButton>
#include <QFileInfo>
#include <QGridLayout>
#include <QKeyEvent>

namespace tonebench::gui {
namespace {

constexpr QSize kThumbnail(132, 104);
constexpr int kColumns = 3;

/// A name over a few words about it.
class Choice : public QAbstractButton {
public:
    Choice(const QString& name, const QString& about, std::function<void()> chosen)
        : name_(name), about_(about) {
        setAccessibleName(name);
        setAccessibleDescription(about);
        setAttribute(Qt::WA_Hover);
        setCursor(Qt::PointingHandCursor);
        QSizePolicy policy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        policy.setHeightForWidth(true);
        setSizePolicy(policy);
        connect(this, &QAbstractButton::clicked, this, std::move(chosen));
    }

    int heightForWidth(int width) const override {
        const QRect room(0, 0, width - 2 * kInset.left(), 0);
        return fontMetrics().boundingRect(room, Qt::TextWordWrap, about_).height() +
               fontMetrics().height() + 2 * kInset.top();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        const Theme& theme = themeOf(palette());
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(Qt::NoPen);
        painter.setBrush(withAlpha(theme.accent, underMouse() ? 0.12 : 0));
        painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 4, 4);
        const QRect words = rect() - kInset;
        painter.setPen(theme.text);
        painter.drawText(words.adjusted(0, fontMetrics().height(), 0, 0), Qt::TextWordWrap, about_);
        QFont bold = font();
        bold.setBold(true);
        painter.setFont(bold);
        painter.setPen(theme.accent);
        painter.drawText(words, Qt::AlignTop, name_);
    }
    void keyPressEvent(QKeyEvent* event) override {
        if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter)
            click();
        else
            QAbstractButton::keyPressEvent(event);
    }

private:
    static constexpr QMargins kInset{8, 4, 8, 4};

    QString name_;
    QString about_;
};

QLabel* thumbnailOf(const BoardInfo& board, double pixelRatio) {
    BoardPanel panel;
    panel.setBoard(board);
    // Drawn large and then reduced, because its lettering is not made for this size.
    panel.resize(kThumbnail * 4);
    QPixmap large(panel.size());
    large.fill(Qt::transparent);
    panel.render(&large, {}, {}, QWidget::DrawChildren);
    QPixmap small =
        large.scaled(kThumbnail * pixelRatio, Qt::KeepAspectRatio, Qt::SmoothTransformation);
    small.setDevicePixelRatio(pixelRatio);
    QLabel* label = plainLabel();
    label->setPixmap(small);
    return label;
}

QFrame* makeCard(QLabel* atLeft, const QString& title, const QList<Choice*>& choices) {
    auto* grid = new QGridLayout;
    grid->setSpacing(0);
    if (!title.isEmpty()) {
        QLabel* heading = asHeading(paragraph(title), 1.15);
        heading->setContentsMargins(8, 2, 0, 2);
        grid->addWidget(heading, 0, 0, 1, kColumns);
    }
    for (int place = 0; place < choices.size(); ++place)
        grid->addWidget(choices[place], 1 + place / kColumns, place % kColumns);
    for (int place = 0; place < kColumns; ++place)
        grid->setColumnStretch(place, 1);
    grid->setRowStretch(grid->rowCount(), 1);

    auto* card = new QFrame;
    card->setFrameShape(QFrame::StyledPanel);
    card->setBackgroundRole(QPalette::Base);
    card->setAutoFillBackground(true);
    atLeft->setFixedWidth(kThumbnail.width());
    atLeft->setAlignment(Qt::AlignCenter);
    auto* row = new QHBoxLayout(card);
    row->setContentsMargins(10, 6, 6, 6);
    row->addWidget(atLeft);
    row->addLayout(grid, 1);
    return card;
}

} // namespace

std::vector<BundledFirmware> bundledFor(const Catalogue& catalogue, const BoardInfo& board) {
    std::vector<BundledFirmware> bundled = catalogue.bundled();
    std::erase_if(bundled, [&board](const auto& firmware) { return firmware.board != board.name; });
    // By name and not by file, so that a program comes before its variants.
    std::sort(bundled.begin(), bundled.end(),
              [](const BundledFirmware& a, const BundledFirmware& b) { return a.name < b.name; });
    return bundled;
}

StartPage::StartPage(QWidget* parent) : QScrollArea(parent) {
    setAccessibleName("Start page");
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
}

void StartPage::list(const Catalogue& catalogue, const QStringList& recentFiles) {
    auto page = std::make_unique<QWidget>();
    auto* column = new QVBoxLayout(page.get());
    column->setContentsMargins(0, 0, 0, 4);
    column->setSpacing(6);

    QList<Choice*> own{new Choice("Open your own…", "ELF, HEX or binary; or drop it on the window",
                                  [this] { onBrowse(); })};
    for (const QString& path : recentFiles.mid(0, kColumns - 1)) {
        const QFileInfo file(path);
        own.append(new Choice(file.fileName(), file.path(),
                              [this, path] { onChosen(path.toStdString(), {}); }));
    }
    column->addWidget(makeCard(asHeading(paragraph("Your firmware"), 1.15), {}, own));

    for (const BoardInfo& board : catalogue.boards()) {
        QList<Choice*> choices;
        for (const BundledFirmware& firmware : bundledFor(catalogue, board)) {
            choices.append(
                new Choice(firmware.name.c_str(), firmware.description.c_str(),
                           [this, name = firmware.name, on = board.name] { onChosen(name, on); }));
        }
        column->addWidget(
            makeCard(thumbnailOf(board, devicePixelRatioF()), board.title.c_str(), choices));
    }
    column->addStretch(1);
    setWidget(page.release());
    setFocusProxy(own.first());
}

} // namespace tonebench::gui
