#include "gui/processor_view.h"

#include "gui/plot.h"
#include "gui/units.h"
#include "gui/widgets.h"
#include "sim/debug/inspection.h"

namespace tonebench::gui {
namespace {

constexpr qsizetype kLongestLine = 200;

} // namespace

Standstill Standstill::of(const Simulation& simulation) {
    const Processor& processor = simulation.processor();
    const auto* debugger = simulation.attached<debug::Debugger>();
    const auto pause = debugger != nullptr ? debugger->pause() : std::nullopt;
    const bool planned = !pause || pause->reason == debug::Pause::Reason::Step;
    return {simulation.stopped(),
            simulation.now(),
            processor.counters().cycles,
            processor.pc(),
            simulation.describePosition(),
            processor.registers(),
            planned ? "" : pause->text,
            debugger != nullptr ? callStack(*debugger).front().source : std::nullopt};
}

ProcessorView::ProcessorView(QWidget* parent) : QPlainTextEdit(parent) {
    setAccessibleName("Processor");
    setFont(codeFont());
    setFrameShape(QFrame::NoFrame);
    setReadOnly(true);
    setUndoRedoEnabled(false);
    setTabStopDistance(8 * fontMetrics().horizontalAdvance(' '));
    setPlaceholderText("Pause, step or set a breakpoint to see the registers.");
    document()->setDocumentMargin(8);
}

void ProcessorView::showRunning() {
    if (std::exchange(shown_, std::nullopt))
        clear();
}

bool ProcessorView::showStandstill(const Standstill& state, const Image& image) {
    if (shown_ == state)
        return false;
    clear();
    const bool fault = state.stop && state.stop->reason == Stop::Reason::Fault;
    const QString moment =
        QString("%1, cycle %2")
            .arg(momentText(state.time, kNanosecond), numberText(double(state.cycles)));
    if (state.stop)
        addLine(QString::fromStdString(state.stop->summary) + " (" + moment + ")", true);
    else
        addLine("Paused at " + moment +
                    (state.reason.empty() ? "" : QString::fromStdString(": " + state.reason)),
                true);
    if (const auto source =
            state.source ? state.source : image.sourceLineAt(image.linkedAddress(state.pc)))
        addSource(*source, image);
    if (fault) {
        addLine(QString::fromStdString(state.stop->details));
        addLine("Step back to see how it came here. Reset or Reload starts the firmware again.");
    } else {
        addLine(QString::fromStdString(state.position) + "\n");
        addRegisters(state.registers);
    }
    moveCursor(QTextCursor::Start);
    shown_ = state;
    return true;
}

void ProcessorView::addLine(const QString& text, bool bold) {
    QTextCharFormat format;
    format.setFontWeight(bold ? QFont::Bold : QFont::Normal);
    QTextCursor cursor(document());
    cursor.movePosition(QTextCursor::End);
    cursor.insertText(text + "\n", format);
}

void ProcessorView::addSource(const SourceLine& source, const Image& image) {
    const auto lines = debug::readSource(image, source.file);
    if (lines && source.line >= 1 && source.line <= lines->size())
        addLine(QString::asprintf(">%5u  ", source.line) +
                QString::fromStdString((*lines)[source.line - 1]).left(kLongestLine));
}

void ProcessorView::addRegisters(const std::vector<RegisterValue>& registers) {
    size_t nameWidth = 0;
    for (const RegisterValue& entry : registers)
        nameWidth = std::max(nameWidth, entry.name.size());
    const int each = fontMetrics().horizontalAdvance(QString(qsizetype(nameWidth) + 12, '0'));
    const auto inRow = size_t(std::clamp((width() - 2 * fontMetrics().height()) / each, 1, 8));
    QTextCursor cursor(document());
    cursor.movePosition(QTextCursor::End);
    for (size_t i = 0; i < registers.size(); ++i) {
        const bool changed =
            shown_ && i < shown_->registers.size() && shown_->registers[i] != registers[i];
        QTextCharFormat format;
        cursor.insertText(QString::asprintf("%-*s ", int(nameWidth), registers[i].name.c_str()),
                          format);
        if (changed) {
            format.setBackground(withAlpha(themeOf(palette()).caution, 0.35));
            format.setFontWeight(QFont::Bold);
            format.setFontUnderline(true);
        }
        cursor.insertText(QString::asprintf("%08x", registers[i].value), format);
        cursor.insertText((i + 1) % inRow == 0 ? "\n" : "   ", {});
    }
}

} // namespace tonebench::gui
