#pragma once

#include "gui/midi_keys.h"
#include "gui/midi_ports.h"
#include "gui/run_page.h"

namespace tonebench::gui {

/// Lets MIDI keyboards and files play the board's keys. Its actions() are for a menu.
class MidiControls : public QWidget {
public:
    /// `listening` is the user's choice, which it keeps there. It must outlive this.
    MidiControls(const Links& links, bool& listening, QWidget* parent);

    /// `live` must outlive its use here.
    void attach(LiveSimulation& live);
    /// Looks for keyboards, from now on.
    void listen();
    /// As from a keyboard. For any thread.
    void receive(std::span<const uint8_t> message);
    void playFile(const std::string& path);
    /// Brings the actions up to date.
    void describe();

protected:
    void timerEvent(QTimerEvent* event) override;

private:
    bool boardHasNotes() const;
    void scan();

    const Links& links_;
    bool& listening_;
    LiveSimulation* live_ = nullptr;
    QAction* play_;
    QAction* stop_;
    QAction* keyboard_;
    MidiKeys keys_;
    std::unique_ptr<MidiPorts> ports_;
};

} // namespace tonebench::gui
