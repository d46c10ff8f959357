#include "gui/code_pane.h"

#include "gui/code_view.h"
#include "gui/splitter.h"
#include "gui/widgets.h"
#include "sim/debug/inspection.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileInfo>

namespace tonebench::gui {
namespace {

using debug::Breakpoint;
using debug::Debugger;

constexpr size_t kInstructionsBefore = 40;
constexpr size_t kInstructionsAfter = 120;

QString hexOf(uint32_t address) {
    return QString::asprintf("%08x", address);
}

bool covers(const Breakpoint& breakpoint, const Image& image, uint32_t address) {
    return std::any_of(breakpoint.addresses.begin(), breakpoint.addresses.end(), [&](uint32_t own) {
        return image.linkedAddress(own) == image.linkedAddress(address);
    });
}

} // namespace

CodePane::CodePane(const Links& links)
    : RunPage(links), files_(makeChoice("Source file", 16)), source_(new CodeView("Source")),
      listing_(new CodeView("Disassembly")) {
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    row->addWidget(new Splitter("code", Qt::Horizontal, {{source_, 5}, {listing_, 3}}));
    setFocusProxy(source_);
    source_->onMarginClicked = [this](int at) { toggleAtLine(at); };
    listing_->onMarginClicked = [this](int at) { toggleAtInstruction(at); };
    connect(files_, &QComboBox::activated, this, [this] {
        showFile(files_->currentData().toByteArray().toStdString());
        showMarks();
    });
}

void CodePane::restart() {
    const DebugInfo& debug = live().firmware().image->debug;
    std::set<uint32_t> withCode;
    for (const DebugInfo::LineRange& range : debug.lines)
        withCode.insert(range.file);
    files_->clear();
    for (const uint32_t file : withCode) {
        const QByteArray path = QByteArray::fromStdString(debug.files.at(file));
        if (files_->findData(path) < 0)
            files_->addItem(QFileInfo(path).fileName(), path);
    }
    files_->model()->sort(0);
    files_->setVisible(files_->count() > 0);
    source_->setVisible(files_->count() > 0);
    setFocusProxy(files_->count() > 0 ? source_ : listing_);
    addresses_.clear();
    next_ = {};
    fresh_ = true;
}

void CodePane::refreshWords(const LiveStatus& /*status*/) {
    if (fresh_) {
        // A rebuilt program is shown where its author was reading.
        const Image& image = *live().firmware().image;
        const Symbol* start = image.findSymbol("main");
        CodePlace place{start != nullptr ? start->address : live().ask([](Simulation& run) {
                            return run.processor().pc();
                        }),
                        {}};
        if (files_->findData(QByteArray::fromStdString(file_)) >= 0)
            place.source = {file_, uint32_t(source_->cursorRow() + 1)};
        showPlace(place);
    }
    breakpoints_ = live().ask([](Simulation& run) { return Debugger::of(run).breakpoints(); });
    showMarks();
}

void CodePane::showPlace(const CodePlace& place) {
    const Image& image = *live().firmware().image;
    if (std::exchange(fresh_, false))
        file_.clear();
    std::optional<SourceLine> source = place.source;
    if (place.address) {
        showInstructions(*place.address);
        if (!source)
            source = image.sourceLineAt(image.linkedAddress(*place.address));
    }
    if (source) {
        showFile(source->file);
        source_->goTo(int(source->line) - 1);
    } else {
        showFile({});
    }
    showMarks();
}

void CodePane::showNext(std::optional<uint32_t> pc) {
    next_ = {pc, {}};
    if (!pc)
        return showMarks();
    // An address may belong to several lines, and the call stack knows at which a step ends.
    next_.source =
        live().ask([](Simulation& run) { return callStack(Debugger::of(run)).front().source; });
    showPlace(next_);
}

void CodePane::showFile(const std::string& file) {
    if (std::exchange(file_, file) == file && !file.empty())
        return;
    files_->setCurrentIndex(files_->findData(QByteArray::fromStdString(file)));
    QStringList rows;
    if (const auto lines =
            file.empty() ? std::nullopt : debug::readSource(*live().firmware().image, file)) {
        for (const std::string& line : *lines)
            rows.append(QString::fromStdString(line));
    }
    source_->setPlaceholderText(
        file.empty() ? "This code has no line numbers."
                     : QString::fromStdString(file) +
                           " is not on this computer. Put it beside the image to see it here.");
    source_->showRows(rows);
}

void CodePane::showInstructions(uint32_t address) {
    constexpr std::ptrdiff_t kRowsAhead = 8;
    const auto find = [&] { return std::find(addresses_.begin(), addresses_.end(), address); };
    if (addresses_.end() - find() < kRowsAhead) {
        QStringList rows;
        QStringList labels;
        addresses_.clear();
        for (const debug::ListedInstruction& instruction : live().ask([address](Simulation& run) {
                 return disassembleAround(Debugger::of(run), address, kInstructionsBefore,
                                          kInstructionsAfter);
             })) {
            if (!instruction.label.empty()) {
                rows.append(QString::fromStdString(instruction.label) + ":");
                labels.append(QString());
                addresses_.emplace_back();
            }
            rows.append(" " + QString::fromStdString(instruction.text));
            labels.append(hexOf(instruction.address));
            addresses_.emplace_back(instruction.address);
        }
        listing_->showRows(rows, labels);
    }
    listing_->goTo(int(find() - addresses_.begin()));
}

void CodePane::showMarks() {
    const Image& image = *live().firmware().image;
    const auto rowOf = [this](const std::optional<SourceLine>& source) {
        return source && source->file == file_ && source->line > 0
                   ? std::optional(int(source->line) - 1)
                   : std::nullopt;
    };
    std::set<int> lines;
    std::set<int> instructions;
    std::optional<int> next;
    for (const Breakpoint& breakpoint : breakpoints_) {
        if (const auto row = rowOf(breakpoint.source))
            lines.insert(*row);
    }
    for (int row = 0; size_t(row) < addresses_.size(); ++row) {
        const std::optional<uint32_t> address = addresses_[row];
        next = address && address == next_.address ? row : next;
        for (const Breakpoint& breakpoint : breakpoints_) {
            if (address && covers(breakpoint, image, *address))
                instructions.insert(row);
        }
    }
    source_->showMarks(rowOf(next_.source), lines);
    listing_->showMarks(next, instructions);
}

void CodePane::toggleBreakpoint() {
    if (listing_->hasFocus() || source_->document()->isEmpty())
        toggleAtInstruction(listing_->cursorRow());
    else
        toggleAtLine(source_->cursorRow());
}

void CodePane::toggleAtLine(int row) {
    const SourceLine line{file_, uint32_t(row + 1)};
    const std::string place = line.file + ":" + std::to_string(line.line);
    toggle(place, [&](const Breakpoint& breakpoint) {
        return breakpoint.source == line || breakpoint.place == place;
    });
}

void CodePane::toggleAtInstruction(int row) {
    // A label stands for the instruction below it.
    while (size_t(row) < addresses_.size() && !addresses_[row])
        ++row;
    if (size_t(row) >= addresses_.size())
        return;
    const uint32_t address = addresses_[row].value_or(0);
    toggle("0x" + hexOf(address).toStdString(), [&](const Breakpoint& breakpoint) {
        return covers(breakpoint, *live().firmware().image, address);
    });
}

void CodePane::toggle(const std::string& place,
                      const std::function<bool(const Breakpoint&)>& isThere) {
    links().attempt([&] {
        live().ask([&](Simulation& run) {
            Debugger& debugger = Debugger::of(run);
            const std::vector<Breakpoint> before = debugger.breakpoints();
            for (const Breakpoint& breakpoint : before) {
                if (isThere(breakpoint))
                    debugger.removeBreakpoint(breakpoint.number);
            }
            if (debugger.breakpoints().size() == before.size())
                debugger.addBreakpoint(place);
        });
    });
    refreshWords(live().status());
}

} // namespace tonebench::gui
