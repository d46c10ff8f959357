#include "gui/inspectors.h"

#include "gui/table.h"
#include "gui/units.h"
#include "gui/widgets.h"
#include "sim/debug/inspection.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileInfo>
#include <QLineEdit>
#include <QToolButton>

namespace tonebench::gui {
namespace {

using debug::Debugger;

QString addressText(uint32_t address) {
    return QString::asprintf("0x%08x", address);
}

QString sourceText(const std::optional<SourceLine>& source) {
    if (!source)
        return {};
    return QFileInfo(source->file.c_str()).fileName() + ":" + QString::number(source->line);
}

QLineEdit* makeField(const QString& name, const QString& placeholder) {
    auto* field = new QLineEdit;
    field->setAccessibleName(name);
    field->setPlaceholderText(placeholder);
    return field;
}

class CallStackPane : public RunPage {
public:
    explicit CallStackPane(const Links& given)
        : RunPage(given), table_(new Table("Call stack", {"Function", "Source", "Address"})) {
        layOutPage(*this, table_)->setContentsMargins({});
        table_->setPlaceholder("Pause to see the calls that are under way.");
        connect(table_, &QTreeWidget::itemSelectionChanged, this, [this] {
            const QTreeWidgetItem* item = table_->selectedItems().value(0);
            if (const size_t frame = Table::keyOf(item).toUInt();
                item != nullptr && frame < frames_.size())
                links().showCode({frames_[frame].pc, frames_[frame].source});
        });
    }

    void refreshWords(const LiveStatus& status) override {
        const Time at = status.paused || status.stop ? status.time : kNever;
        if (std::exchange(shownAt_, at) == at)
            return;
        frames_.clear();
        if (at != kNever)
            frames_ = live().ask([](Simulation& run) { return callStack(Debugger::of(run)); });
        std::vector<Table::Row> rows;
        for (const debug::StackFrame& frame : frames_) {
            rows.push_back({{QString::fromStdString(frame.function.empty() ? "?" : frame.function) +
                                 (frame.inlined ? " (inlined)" : "") +
                                 (frame.interrupted ? " (interrupted)" : ""),
                             sourceText(frame.source), addressText(frame.pc)},
                            uint(rows.size())});
        }
        table_->setCurrentItem(nullptr);
        table_->showRows(rows);
    }

private:
    void restart() override { shownAt_ = kNever - 1; }

    Table* table_;
    std::vector<debug::StackFrame> frames_;
    Time shownAt_ = kNever;
};

class GlobalsPane : public RunPage {
public:
    explicit GlobalsPane(const Links& given)
        : RunPage(given), filter_(makeField("Find a global", "Find a global")),
          table_(new Table("Globals", {"Name", "Value", "Type"}, kValue)) {
        QBoxLayout* tools = layOutPage(*this, table_);
        tools->addWidget(filter_, 1);
        tools->addWidget(buttonFor(decorate(makeAction(this, "Plot", {}, [this] { plot(); }), {},
                                            "Plot this number in the timing graphs")));
        table_->setPlaceholder("No global is known. The image needs symbols, and -g for types.");
        connect(filter_, &QLineEdit::textChanged, this, [this] { filter(); });
        connect(table_, &QTreeWidget::itemExpanded, this,
                [this](QTreeWidgetItem* item) { unfold(*item); });
    }

    /// Reads only the rows that are in view.
    void refreshWords(const LiveStatus& /*status*/) override {
        if (!std::exchange(listed_, true))
            list();
        std::vector<QTreeWidgetItem*> items;
        std::vector<const debug::VariableNode*> nodes;
        for (QTreeWidgetItem* item = table_->itemAt(0, 0);
             item != nullptr && table_->visualItemRect(item).top() < table_->height();
             item = table_->itemBelow(item)) {
            if (const debug::VariableNode* node = nodeOf(item)) {
                items.push_back(item);
                nodes.push_back(node);
            }
        }
        const std::vector<std::string> values = live().ask([&nodes](Simulation& run) {
            std::vector<std::string> read;
            read.reserve(nodes.size());
            for (const debug::VariableNode* node : nodes)
                read.push_back(formatValue(Debugger::of(run), *node));
            return read;
        });
        for (size_t i = 0; i < items.size(); ++i)
            items[i]->setText(kValue, QString::fromStdString(values[i]));
    }

private:
    static constexpr int kValue = 1;
    static constexpr size_t kMostElements = 4096;

    void restart() override {
        table_->clear();
        nodes_.clear();
        listed_ = false;
    }
    const debug::VariableNode* nodeOf(const QTreeWidgetItem* item) const {
        const QVariant key = Table::keyOf(item);
        return key.isValid() ? &nodes_.at(key.toUInt()) : nullptr;
    }
    Table::Row rowOf(const debug::VariableNode& node) {
        nodes_.push_back(node);
        return {
            .cells = {QString::fromStdString(node.name), "", QString::fromStdString(node.typeName)},
            .key = uint(nodes_.size() - 1),
            .unfolds = node.childCount() > 0,
            .tip = QString::fromStdString(node.expression) + " at " + addressText(node.address)};
    }
    void list() {
        std::vector<Table::Row> rows;
        for (const debug::VariableNode& node :
             live().ask([](Simulation& run) { return globals(Debugger::of(run)); }))
            rows.push_back(rowOf(node));
        // Such names are the C library's, and the alphabet would put them first.
        std::stable_partition(rows.begin(), rows.end(), [](const Table::Row& row) {
            return !row.cells.first().startsWith('_');
        });
        table_->showRows(rows);
        filter();
    }
    void unfold(QTreeWidgetItem& item) {
        if (item.childCount() > 0 || nodeOf(&item) == nullptr)
            return;
        const debug::VariableNode node = *nodeOf(&item);
        std::vector<Table::Row> rows;
        for (size_t i = 0; i < std::min(node.childCount(), kMostElements); ++i)
            rows.push_back(rowOf(node.child(i)));
        if (node.childCount() > kMostElements)
            rows.push_back(
                {{"…", numberText(double(node.childCount() - kMostElements)) + " more"}});
        table_->showRowsOf(item, rows);
    }
    void filter() {
        for (int i = 0; i < table_->topLevelItemCount(); ++i) {
            QTreeWidgetItem& item = *table_->topLevelItem(i);
            item.setHidden(!item.text(0).contains(filter_->text().trimmed(), Qt::CaseInsensitive));
        }
    }
    void plot() {
        const debug::VariableNode* node = nodeOf(table_->currentItem());
        if (node == nullptr)
            return links().say("Choose a number in the list first");
        links().attempt([&] {
            live().ask([node](Simulation& run) {
                const std::vector<std::string> probes = run.probes();
                if (std::find(probes.begin(), probes.end(), node->expression) == probes.end())
                    run.addProbe(node->expression);
            });
            links().say(QString::fromStdString(node->expression) +
                        " is plotted in the timing graphs from now on");
        });
    }

    QLineEdit* filter_;
    Table* table_;
    std::vector<debug::VariableNode> nodes_;
    bool listed_ = false;
};

class PeripheralsPane : public RunPage {
public:
    explicit PeripheralsPane(const Links& given)
        : RunPage(given), choice_(makeChoice("Peripheral", 16)),
          table_(new Table("Peripheral registers", {"Register", "Value", "Fields", "Address"}, 2)) {
        QBoxLayout* tools = layOutPage(*this, table_);
        tools->addWidget(choice_);
        tools->addWidget(plainLabel(" Looking changes nothing in it.", QPalette::PlaceholderText),
                         1);
        connect(choice_, &QComboBox::activated, this, [this] {
            table_->clear();
            refreshWords({});
        });
    }

    void refreshWords(const LiveStatus& /*status*/) override {
        if (!std::exchange(listed_, true))
            list();
        if (choice_->count() == 0)
            return;
        std::vector<Table::Row> rows;
        for (const debug::RegisterReading& reading :
             live().ask([name = choice_->currentText().toStdString()](Simulation& run) {
                 return readPeripheral(Debugger::of(run), name);
             }))
            rows.push_back(rowOf(reading));
        table_->showRows(rows);
    }

private:
    void restart() override { listed_ = false; }
    void list() {
        const QString chosen = choice_->currentText();
        choice_->clear();
        for (const debug::PeripheralInfo& peripheral :
             live().ask([](Simulation& run) { return peripherals(Debugger::of(run)); }))
            choice_->addItem(peripheral.name.c_str());
        choice_->setCurrentText(chosen);
    }
    static Table::Row rowOf(const debug::RegisterReading& reading) {
        Table::Row row;
        QStringList set;
        for (const debug::RegisterField& field : reading.fields) {
            const QString name = field.name.c_str();
            const QString value = QString::number(field.value);
            const QString bits = field.width == 1 ? QString("bit %1").arg(field.position)
                                                  : QString("bits %1 to %2")
                                                        .arg(field.position + field.width - 1)
                                                        .arg(field.position);
            row.rows.push_back({{name, value, bits}});
            if (field.value != 0)
                set.append(field.width == 1 ? name : name + "=" + value);
        }
        row.cells = {reading.name.c_str(), reading.value ? addressText(*reading.value) : "–",
                     reading.value ? set.join("  ") : reading.note.c_str(),
                     addressText(reading.address)};
        return row;
    }

    QComboBox* choice_;
    Table* table_;
    bool listed_ = false;
};

class BreakpointsPane : public RunPage {
public:
    explicit BreakpointsPane(const Links& given)
        : RunPage(given),
          place_(makeField("New breakpoint",
                           "Break at a function, at file.c:42, or at an address such as 0x1a4c")),
          table_(new Table("Breakpoints", {"Set at", "Source", "Address"})) {
        QAction* remove = makeAction(this, "Remove", QKeySequence::Delete, [this] { removeOne(); });
        remove->setShortcutContext(Qt::WidgetShortcut);
        table_->addAction(remove);
        table_->setPlaceholder("Click in the margin of the code, or type a place above.");
        QBoxLayout* tools = layOutPage(*this, table_);
        tools->addWidget(place_, 1);
        tools->addWidget(buttonFor(makeAction(this, "Add", {}, [this] { add(); })));
        tools->addWidget(buttonFor(remove));
        connect(place_, &QLineEdit::returnPressed, this, [this] { add(); });
        connect(table_, &QTreeWidget::itemActivated, this, [this] {
            if (const debug::Breakpoint* chosen = current(); chosen && !chosen->addresses.empty())
                links().showCode({chosen->addresses.front(), chosen->source});
        });
    }

    void refreshWords(const LiveStatus& /*status*/) override {
        breakpoints_ = live().ask([](Simulation& run) { return Debugger::of(run).breakpoints(); });
        std::vector<Table::Row> rows;
        for (const debug::Breakpoint& breakpoint : breakpoints_) {
            QStringList addresses;
            for (const uint32_t address : breakpoint.addresses)
                addresses.append(addressText(address));
            rows.push_back({{QFileInfo(breakpoint.place.c_str()).fileName(),
                             sourceText(breakpoint.source), addresses.join(", ")},
                            uint(rows.size())});
        }
        table_->showRows(rows);
    }

private:
    const debug::Breakpoint* current() const {
        const QVariant key = Table::keyOf(table_->currentItem());
        return key.isValid() ? &breakpoints_.at(key.toUInt()) : nullptr;
    }
    void add() {
        links().attempt([this] {
            live().ask([place = place_->text().trimmed().toStdString()](Simulation& run) {
                Debugger::of(run).addBreakpoint(place);
            });
            place_->clear();
        });
        refreshWords({});
    }
    void removeOne() {
        if (const debug::Breakpoint* chosen = current())
            live().ask(
                [chosen](Simulation& run) { Debugger::of(run).removeBreakpoint(chosen->number); });
        refreshWords({});
    }

    QLineEdit* place_;
    Table* table_;
    std::vector<debug::Breakpoint> breakpoints_;
};

} // namespace

RunPage* makeCallStackPane(const Links& links) {
    return new CallStackPane(links);
}

RunPage* makeGlobalsPane(const Links& links) {
    return new GlobalsPane(links);
}

RunPage* makePeripheralsPane(const Links& links) {
    return new PeripheralsPane(links);
}

RunPage* makeBreakpointsPane(const Links& links) {
    return new BreakpointsPane(links);
}

} // namespace tonebench::gui
