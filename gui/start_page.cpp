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

constexpr QSize kThumbnail(150, 128);
constexpr int kColumns = 2;
constexpr qsizetype kRecentShown = 3;

/// A name over a line about it.
class Choice : public QAbstractButton {
public:
    Choice(const QString& name, const QString& about, std::function<void()> chosen)
        : name_(name), about_(about) {
        setAccessibleName(name);
        setAccessibleDescription(about);
        setToolTip(plainTip(about));
        setAttribute(Qt::WA_Hover);
        setCursor(Qt::PointingHandCursor);
        setFixedHeight(fontMetrics().height() * 2 + 8);
        connect(this, &QAbstractButton::clicked, this, std::move(chosen));
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        const Theme& theme = themeOf(palette());
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(hasFocus() ? QPen(theme.accent, 1.5) : QPen(Qt::NoPen));
        painter.setBrush(withAlpha(theme.accent, underMouse() ? 0.12 : 0));
        painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 4, 4);
        const QRect words = rect().adjusted(8, 4, -8, -4);
        painter.setPen(theme.text);
        painter.drawText(words, Qt::AlignBottom,
                         fontMetrics().elidedText(about_, Qt::ElideRight, words.width()));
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

QFrame* makeCard() {
    auto* card = new QFrame;
    card->setFrameShape(QFrame::StyledPanel);
    card->setBackgroundRole(QPalette::Base);
    card->setAutoFillBackground(true);
    return card;
}

} // namespace

StartPage::StartPage(QWidget* parent) : QScrollArea(parent) {
    setAccessibleName("Start page");
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
}

void StartPage::list(const Catalogue& catalogue, const QStringList& recentFiles) {
    std::vector<BundledFirmware> bundled = catalogue.bundled();
    // By name and not by file, so that a program comes before its variants.
    std::sort(bundled.begin(), bundled.end(),
              [](const BundledFirmware& a, const BundledFirmware& b) { return a.name < b.name; });
    auto* page = new QWidget;
    auto* grid = new QGridLayout(page);
    grid->setContentsMargins(8, 0, 8, 8);
    grid->setSpacing(10);
    grid->addWidget(asHeading(plainLabel("Choose firmware to run"), 1.4), 0, 0, 1, kColumns);

    int place = 0;
    QWidget* first = nullptr;
    for (const BoardInfo& board : catalogue.boards()) {
        QFrame* card = makeCard();
        auto* choices = new QVBoxLayout;
        choices->setSpacing(0);
        QLabel* title = asHeading(paragraph(board.title.c_str()), 1.15);
        title->setContentsMargins(8, 0, 0, 4);
        choices->addWidget(title);
        for (const BundledFirmware& firmware : bundled) {
            if (firmware.board != board.name)
                continue;
            auto* choice =
                new Choice(firmware.name.c_str(), firmware.description.c_str(),
                           [this, name = firmware.name, on = board.name] { onChosen(name, on); });
            first = first != nullptr ? first : choice;
            choices->addWidget(choice);
        }
        choices->addStretch();
        auto* row = new QHBoxLayout(card);
        row->addWidget(thumbnailOf(board, devicePixelRatioF()), 0, Qt::AlignTop);
        row->addLayout(choices, 1);
        grid->addWidget(card, 1 + place / kColumns, place % kColumns);
        grid->setColumnStretch(place++ % kColumns, 1);
    }

    QFrame* own = makeCard();
    auto* files = new QHBoxLayout(own);
    files->addWidget(new Choice("Open your own…", "ELF, HEX or binary; or drop it on the window",
                                [this] { onBrowse(); }));
    for (const QString& path : recentFiles.mid(0, kRecentShown)) {
        const QFileInfo file(path);
        files->addWidget(new Choice(file.fileName(), file.path(),
                                    [this, path] { onChosen(path.toStdString(), {}); }));
    }
    grid->addWidget(own, grid->rowCount(), 0, 1, kColumns);
    grid->setRowStretch(grid->rowCount(), 1);
    setWidget(page);
    setFocusProxy(first);
}

} // namespace tonebench::gui
