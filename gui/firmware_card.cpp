#include "gui/firmware_card.h"

#include "gui/units.h"
#include "gui/widgets.h"

#include <QGridLayout>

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

} // namespace

QString nameOf(const Firmware& firmware) {
    return QString::fromStdString(firmware.bundled ? firmware.bundled->name
                                                   : firmware.path.filename().string());
}

FirmwareCard::FirmwareCard(QWidget* parent) : QScrollArea(parent) {
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    setMinimumHeight(6 * fontMetrics().height());
}

void FirmwareCard::showFirmware(const Firmware& firmware, const Settings& settings) {
    auto* page = new QWidget;
    auto* grid = new QGridLayout(page);
    grid->setContentsMargins(8, 6, 8, 0);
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
        addLine(paragraph(firmware.path.c_str(), QPalette::PlaceholderText));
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
