#include "gui/processor_view.h"

#include "gui/theme.h"
#include "gui/units.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <QFontDatabase>
#include <QTextBlock>

namespace tonebench::gui {
namespace {

constexpr size_t kLargestSource = size_t{8} << 20;
constexpr qsizetype kLinesAround = 4;
constexpr qsizetype kLongestLine = 200;
constexpr size_t kRegistersInRow = 4;

/// Looks where the file was when it was built, and then beside the image. Empty if it is not found.
QStringList readSource(const std::filesystem::path& file, const Image& image) {
    const auto folder = std::filesystem::path(image.path).parent_path();
    for (const auto& candidate : {folder / file, file, folder / file.filename()}) {
        std::error_code ignored;
        if (!is_regular_file(candidate, ignored))
            continue;
        try {
            return QString::fromStdString(readTextFile(candidate, kLargestSource)).split('\n');
        } catch (const InputError&) {
            continue;
        }
    }
    return {};
}

} // namespace

Standstill Standstill::of(const Simulation& simulation) {
    const Processor& processor = simulation.processor();
    return {simulation.stopped(),          simulation.now(),
            processor.counters().cycles,   processor.pc(),
            simulation.describePosition(), processor.registers()};
}

ProcessorView::ProcessorView(QWidget* parent) : QPlainTextEdit(parent) {
    setAccessibleName("Processor");
    setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    setFrameShape(QFrame::NoFrame);
    setReadOnly(true);
    setUndoRedoEnabled(false);
    setTabStopDistance(8 * fontMetrics().horizontalAdvance(' '));
    setPlaceholderText("Pause or step to see the next instruction, its source and the registers.");
    document()->setDocumentMargin(12);
}

void ProcessorView::showRunning() {
    if (std::exchange(shown_, std::nullopt))
        clear();
}

void ProcessorView::showStandstill(const Standstill& state, const Image& image) {
    if (shown_ == state)
        return;
    clear();
    const Theme& theme = themeOf(palette());
    const bool fault = state.stop && state.stop->reason == Stop::Reason::Fault;
    addLine(state.stop ? QString::fromStdString(state.stop->summary) : "Paused", true);
    addLine(QString("At %1, cycle %2\n")
                .arg(momentText(state.time, kNanosecond), numberText(double(state.cycles))));
    if (const auto source = image.sourceLineAt(image.linkedAddress(state.pc)))
        addSource(*source, image, withAlpha(fault ? theme.bad : theme.accent, 0.25));
    if (fault) {
        addLine(QString::fromStdString(state.stop->details));
        addLine("Reset or Reload starts the firmware again.");
    } else {
        addLine(QString::fromStdString(state.position) + "\n", true);
        addRegisters(state.registers);
    }
    moveCursor(QTextCursor::Start);
    shown_ = state;
}

void ProcessorView::addLine(const QString& text, bool bold) {
    QTextCharFormat format;
    format.setFontWeight(bold ? QFont::Bold : QFont::Normal);
    QTextCursor cursor(document());
    cursor.movePosition(QTextCursor::End);
    cursor.insertText(text + "\n", format);
}

void ProcessorView::addSource(const SourceLine& source, const Image& image,
                              const QColor& highlight) {
    const QStringList lines = readSource(source.file, image);
    const qsizetype here = source.line;
    const bool found = here >= 1 && here <= lines.size();
    addLine(QString("%1:%2%3").arg(source.file.c_str(), QString::number(here),
                                   found ? "" : " (not found on this computer)"));
    for (qsizetype number = std::max<qsizetype>(here - kLinesAround, 1);
         found && number <= std::min(here + kLinesAround, lines.size()); ++number) {
        addLine(QString::asprintf("%c%5lld  ", number == here ? '>' : ' ', number) +
                    lines[number - 1].left(kLongestLine),
                number == here);
        if (number == here) {
            QTextCursor cursor(document()->lastBlock().previous());
            cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
            QTextCharFormat format;
            format.setBackground(highlight);
            cursor.mergeCharFormat(format);
        }
    }
    addLine({});
}

void ProcessorView::addRegisters(const std::vector<RegisterValue>& registers) {
    size_t nameWidth = 0;
    for (const RegisterValue& entry : registers)
        nameWidth = std::max(nameWidth, entry.name.size());
    QTextCursor cursor(document());
    cursor.movePosition(QTextCursor::End);
    for (size_t i = 0; i < registers.size(); ++i) {
        const bool changed =
            shown_ && i < shown_->registers.size() && shown_->registers[i] != registers[i];
        QTextCharFormat format;
        cursor.insertText(QString::asprintf("%-*s ", int(nameWidth), registers[i].name.c_str()),
                          format);
        if (changed)
            format.setBackground(withAlpha(themeOf(palette()).caution, 0.35));
        cursor.insertText(QString::asprintf("%08x", registers[i].value), format);
        cursor.insertText((i + 1) % kRegistersInRow == 0 ? "\n" : "    ", {});
    }
}

} // namespace tonebench::gui
