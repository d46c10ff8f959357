#include "gui/firmware_card.h"

#include "gui/theme.h"
#include "gui/units.h"
#include "gui/widgets.h"

#include <QFileInfo>
#include <QGridLayout>
#include <QPainter>
#include <QScrollBar>

namespace tonebench::gui {
namespace {

QString describe(const Image& image) {
    uint64_t bytes = 0;
    for (const Segment& segment : image.segments)
        bytes += segment.bytes.size();
    const char* extras = !image.debug.lines.empty() ? "with symbols and line numbers"
                         : !image.symbols.empty()
                             ? "with symbols, but no line numbers (build with -g for those)"
                             : "without symbols, so no variable can be watched";
    return countText(bytes, "byte", "bytes") + ", " + extras + ".";
}

/// Lies over the foot of the card, so that a line there fades out and is not cut in half.
class Fade : public QWidget {
public:
    explicit Fade(QWidget* parent) : QWidget(parent) {
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        const QColor paper = palette().color(QPalette::Window);
        QLinearGradient gradient(0, 0, 0, height());
        gradient.setStops({{0, withAlpha(paper, 0)}, {0.85, paper}});
        QPainter(this).fillRect(rect(), gradient);
    }
};

} // namespace

QString nameOf(const Firmware& firmware) {
    return QString::fromStdString(firmware.bundled ? firmware.bundled->name
                                                   : firmware.path.filename().string());
}

FirmwareCard::FirmwareCard(QWidget* parent) : QScrollArea(parent), fade_(new Fade(this)) {
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setAccessibleName("About the firmware");
    focusWhileScrollable(*this);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    // Down to the first thing to try.
    setMinimumHeight(17 * fontMetrics().height() / 2);
    connect(verticalScrollBar(), &QScrollBar::rangeChanged, this, [this] { placeFade(); });
    connect(verticalScrollBar(), &QScrollBar::valueChanged, this, [this] { placeFade(); });
}

void FirmwareCard::resizeEvent(QResizeEvent* event) {
    QScrollArea::resizeEvent(event);
    placeFade();
}

void FirmwareCard::placeFade() {
    const int below = verticalScrollBar()->maximum() - verticalScrollBar()->value();
    const int depth = std::min(below, fontMetrics().height());
    fade_->setGeometry(0, height() - depth, viewport()->width(), depth);
}

void FirmwareCard::showFirmware(const Firmware& firmware, const Settings& settings) {
    auto* page = new QWidget;
    auto* grid = new QGridLayout(page);
    grid->setContentsMargins(8, 4, 8, 4);
    grid->setVerticalSpacing(4);
    grid->setColumnStretch(1, 1);
    const auto addLine = [grid](QLabel* label) {
        grid->addWidget(label, grid->rowCount(), 0, 1, 2);
    };
    const auto addList = [&](const QString& heading, const std::vector<std::string>& items) {
        if (items.empty())
            return;
        QLabel* title = asHeading(plainLabel(heading), 1);
        title->setContentsMargins(0, 5, 0, 0);
        addLine(title);
        for (const std::string& item : items) {
            const int row = grid->rowCount();
            grid->addWidget(plainLabel("•", QPalette::Link), row, 0, Qt::AlignTop);
            grid->addWidget(paragraph(QString::fromStdString(item)), row, 1);
        }
    };

    addLine(asHeading(paragraph(nameOf(firmware)), 1.25));
    if (firmware.bundled) {
        addLine(paragraph(QString::fromStdString(firmware.bundled->description)));
        addList("Try this", firmware.bundled->thingsToTry);
    } else {
        addLine(paragraph(QFileInfo(firmware.path.c_str()).absoluteFilePath(),
                          QPalette::PlaceholderText));
        addLine(paragraph(describe(*firmware.image)));
        addList(
            "Try this",
            {"If the controls do nothing, read Messages, and check the board under Settings.",
             "Plot a variable, or say when the firmware's buffer is empty, under Watch.",
             "Build it again, and it starts afresh here with the same probes and breakpoints."});
    }
    std::vector<std::string> changed;
    for (const auto& [name, value] : settings)
        changed.push_back(std::string(name).append(" = ").append(value));
    addList("Board settings", changed);
    grid->setRowStretch(grid->rowCount(), 1);
    setWidget(page);
}

} // namespace tonebench::gui
