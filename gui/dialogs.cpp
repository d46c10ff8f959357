#include "gui/dialogs.h"

#include "gui/form_dialog.h"
#include "sim/formats/variable.h"
#include "sim/kernel/error.h"

#include <QFileDialog>

#include <algorithm>

namespace tonebench::gui {
namespace {

constexpr size_t kSpareProbeFields = 3;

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
    dialog->resize(QSize(58, 36) * dialog->fontMetrics().height());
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

} // namespace tonebench::gui
