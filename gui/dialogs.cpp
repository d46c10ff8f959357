#include "gui/dialogs.h"

#include "gui/form_dialog.h"
#include "sim/formats/variable.h"
#include "sim/kernel/error.h"

#include <QBoxLayout>
#include <QFileDialog>
#include <QTextBrowser>
#include <QTextTable>

#include <algorithm>

namespace tonebench::gui {
namespace {

constexpr size_t kSpareProbeFields = 3;

constexpr const char* kGuide = R"(
### Reading the graphs

The converter takes a sample at fixed moments: the **deadlines**. **Slack** is how long before its
deadline the firmware had the sample ready. Above the red line all is well.

| loss | what happened | what helps |
| --- | --- | --- |
| underrun | no new sample was written in time | a shorter handler, or a lower sample rate |
| starved | the handler was on time, but the firmware's buffer was empty | faster main code, or a larger buffer |
| dropped | a sample was written to a full FIFO | checking for room first |
| host dropout | this computer fell behind | closing other programs |

### Mouse and keys

| to | do |
| --- | --- |
| press a control | click it, or hold the key that is written on it |
| latch a control | right-click it, or Shift with a click or its key; Esc releases all |
| turn a knob, or move a joystick | drag it, or use the keys beside it; the wheel turns a knob too |
| send the keys to another module | click it, or Alt with its number |
| zoom the graphs | wheel or double-click; + and - |
| pan the graphs | drag, or Shift with the wheel; the left and right arrows |
| see the whole run, or follow it | Home, End |
| go to the next or previous loss | F3, Shift+F3 |
| see why a sample was lost | click its mark, or Ctrl+Y |
| rewind | click a moment or press Ctrl+K, then Ctrl+Z |
| run or pause, step | F5, F10 |
| step a line, or a line back | F6, Shift+F6 |
| set a breakpoint | click the margin in the Processor tab, or F9 |
| go to a tab | Ctrl+1 to Ctrl+9 |
| give the tabs the whole window | Ctrl+B |
)";

/// Sets all, or else throws and sets nothing.
void watch(Simulation& simulation, const std::string& starved,
           const std::vector<std::string>& probes) {
    const auto among = [](const std::vector<std::string>& names, const std::string& name) {
        return std::find(names.begin(), names.end(), name) != names.end();
    };
    const auto keepOnly = [&](const std::vector<std::string>& kept) {
        for (const std::string& probe : simulation.probes()) {
            if (!among(kept, probe))
                simulation.removeProbe(probe);
        }
    };
    const std::vector<std::string> before = simulation.probes();
    try {
        for (const std::string& probe : probes) {
            if (!probe.empty() && !among(simulation.probes(), probe))
                simulation.addProbe(probe);
        }
        if (starved != simulation.starvedCondition())
            simulation.setStarvedCondition(starved);
    } catch (const InputError&) {
        keepOnly(before);
        throw;
    }
    keepOnly(probes);
}

void openFileDialog(QFileDialog* dialog, std::function<void(const std::string&)> chosen) {
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(
        dialog, &QFileDialog::fileSelected, dialog,
        [chosen = std::move(chosen)](const QString& path) { chosen(path.toStdString()); });
    dialog->open();
}

} // namespace

void askSettings(QWidget* parent, const BoardInfo& board, const Settings& current,
                 std::function<void(const Settings&)> restart) {
    std::vector<FormDialog::Field> fields;
    for (const SettingInfo& setting : board.settings) {
        const auto set = current.find(setting.name);
        fields.push_back({setting.name.c_str(),
                          (set != current.end() ? set->second : setting.defaultValue).c_str(),
                          setting.help.c_str()});
    }
    const auto apply = [&board,
                        restart = std::move(restart)](const std::vector<std::string>& values) {
        Settings settings;
        for (size_t i = 0; i < values.size(); ++i) {
            if (!values[i].empty() && values[i] != board.settings[i].defaultValue)
                settings[board.settings[i].name] = values[i];
        }
        restart(settings);
    };
    (new FormDialog(parent, "Board settings", fields, "Apply and restart", apply))->open();
}

void askWhatToWatch(QWidget* parent, LiveSimulation& live, std::function<void()> changed) {
    auto [starved, probes] = live.ask([](Simulation& simulation) {
        return std::pair(simulation.starvedCondition(), simulation.probes());
    });
    QStringList variables;
    for (const std::string& name : scalarVariableNames(*live.firmware().image))
        variables.append(name.c_str());

    std::vector<FormDialog::Field> fields{
        {"Starved when", starved.c_str(),
         "A condition on globals that holds when the firmware's own buffer is empty, such as "
         "head == tail. It is checked at each sample."}};
    probes.resize(probes.size() + kSpareProbeFields);
    for (const std::string& probe : probes)
        fields.push_back({"Probe", probe.c_str(), {}, variables});
    fields.back().help =
        "A global to plot, such as count or voices[2].phase. Clear a line to remove its graph.";

    const auto apply = [&live,
                        changed = std::move(changed)](const std::vector<std::string>& values) {
        live.ask([&values](Simulation& simulation) {
            watch(simulation, values.front(), {values.begin() + 1, values.end()});
        });
        changed();
    };
    (new FormDialog(parent, "Watch variables", fields, "Watch", apply))->open();
}

void askBoard(QWidget* parent, const QStringList& boards,
              std::function<void(const std::string&)> open) {
    const FormDialog::Field field{"Board", boards.first(),
                                  "This image does not say which board it is for.", boards};
    (new FormDialog(parent, "Choose a board", {field}, "Open",
                    [open = std::move(open)](const auto& values) { open(values.front()); }))
        ->open();
}

void askMidiFile(QWidget* parent, std::function<void(const std::string&)> chosen) {
    auto* dialog = new QFileDialog(parent, "Play a MIDI file on the keys", {},
                                   "MIDI files (*.mid *.midi *.MID *.kar *.rmi);;All files (*)");
    dialog->setFileMode(QFileDialog::ExistingFile);
    openFileDialog(dialog, std::move(chosen));
}

void askFileToOpen(QWidget* parent, const std::filesystem::path& folder,
                   std::function<void(const std::string&)> chosen) {
    // All files come first because a linker's output often has no extension.
    auto* dialog = new QFileDialog(parent, "Open firmware", folder.c_str(),
                                   "All files (*);;Firmware (*.elf *.hex *.srec *.s19 *.bin)");
    dialog->setFileMode(QFileDialog::ExistingFile);
    openFileDialog(dialog, std::move(chosen));
}

void askFileToSave(QWidget* parent, const std::filesystem::path& suggestion,
                   std::function<void(const std::string&)> chosen) {
    const QString suffix = QString(suggestion.extension().c_str()).mid(1);
    auto* dialog = new QFileDialog(parent, "Export as " + suffix.toUpper(), {},
                                   QString("%1 files (*.%2)").arg(suffix.toUpper(), suffix));
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(suffix);
    dialog->selectFile(suggestion.c_str());
    openFileDialog(dialog, std::move(chosen));
}

void showGuide(QWidget* parent) {
    auto* dialog = new QDialog(parent);
    dialog->setWindowTitle("Quick guide");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    auto* text = new QTextBrowser;
    text->document()->setDocumentMargin(14);
    text->setMarkdown(kGuide);
    // Markdown's tables come cramped, in a bevelled grid.
    for (QTextFrame* frame : text->document()->rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            QTextTableFormat format = table->format();
            format.setBorder(0);
            format.setCellSpacing(0);
            format.setCellPadding(5);
            format.setTopMargin(6);
            format.setBottomMargin(16);
            table->setFormat(format);
        }
    }
    (new QVBoxLayout(dialog))->addWidget(text);
    dialog->resize(QSize(52, 40) * dialog->fontMetrics().height());
    dialog->show();
}

} // namespace tonebench::gui
