#include "gui/midi_controls.h"

#include "gui/dialogs.h"
#include "gui/units.h"
#include "gui/widgets.h"
#include "sim/scenario/midi_input.h"

namespace tonebench::gui {
namespace {

constexpr int kScanMilliseconds = 1500;

} // namespace

MidiControls::MidiControls(const Links& links, bool& listening, QWidget* parent)
    : QWidget(parent), links_(links), listening_(listening) {
    hide();
    play_ = makeAction(this, "&Play a MIDI file on the keys…", Qt::CTRL | Qt::Key_I, [this] {
        askMidiFile(window(), [this](const std::string& path) { playFile(path); });
    });
    stop_ = makeAction(this, "S&top the MIDI file", {},
                       [this] { live_->post([](Simulation& run) { KeyPlayer::play(run, {}); }); });
    keyboard_ = makeAction(this, {}, {}, [this] {
        listening_ = keyboard_->isChecked();
        scan();
    });
    keyboard_->setCheckable(true);
    keyboard_->setChecked(listening);
    addActions({play_, stop_, keyboard_});
    keys_.onControl = [this](size_t control, double value) { live_->setControl(control, value); };
}

void MidiControls::attach(LiveSimulation& live) {
    live_ = &live;
    keys_.setPanel(live.boardInfo());
    describe();
}

void MidiControls::listen() {
    startTimer(kScanMilliseconds);
    scan();
}

void MidiControls::timerEvent(QTimerEvent* /*event*/) {
    scan();
}

void MidiControls::scan() {
    if (!listening_) {
        ports_.reset();
        keys_.releaseAll();
        return;
    }
    if (ports_ == nullptr)
        ports_ = std::make_unique<MidiPorts>([this](auto message) { receive(message); });
    const std::vector<std::string> before = ports_->names();
    if (ports_->scan())
        keys_.releaseAll();
    for (const std::string& name : ports_->names()) {
        if (boardHasNotes() && std::find(before.begin(), before.end(), name) == before.end())
            links_.say(QString::fromStdString(name) + " plays the board's keys");
    }
}

void MidiControls::receive(std::span<const uint8_t> message) {
    QMetaObject::invokeMethod(
        this, [this, bytes = std::vector(message.begin(), message.end())] { keys_.receive(bytes); },
        Qt::QueuedConnection);
}

void MidiControls::playFile(const std::string& path) {
    links_.attempt([&] {
        const Performance performance = performMidi(live_->boardInfo(), path, 0);
        live_->ask([&](Simulation& run) { KeyPlayer::play(run, performance.presses); });
        QString words = QString("Playing %1 for %2")
                            .arg(countText(performance.presses.size(), "note", "notes"),
                                 durationText(toSeconds(performance.end)));
        for (const std::string& remark : performance.remarks)
            words += "; " + QString::fromStdString(remark);
        links_.say(words);
    });
}

bool MidiControls::boardHasNotes() const {
    const std::vector<ControlInfo>& controls = live_->boardInfo().controls;
    return std::any_of(controls.begin(), controls.end(),
                       [](const ControlInfo& control) { return control.note >= 0; });
}

void MidiControls::describe() {
    stop_->setEnabled(live_->ask(KeyPlayer::isPlaying));
    QStringList found;
    for (const std::string& name : ports_ != nullptr ? ports_->names() : std::vector<std::string>())
        found.append(withoutMnemonics(QString::fromStdString(name).section(':', 0, 0)));
    found.removeDuplicates();
    QString state = found.isEmpty() ? "none is plugged in" : found.join(", ");
    if (ports_ != nullptr && !ports_->hasSequencer())
        state = "this computer has no ALSA sequencer";
    if (!boardHasNotes())
        state = "this board has no keys for notes";
    keyboard_->setText("Listen to MIDI &keyboards" + (listening_ ? " (" + state + ")" : ""));
}

} // namespace tonebench::gui
