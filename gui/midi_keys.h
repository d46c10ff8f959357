#pragma once

#include "sim/runner/simulation.h"

#include <set>

namespace tonebench::gui {

/// Turns what a MIDI keyboard sends into presses of a board's keys.
class MidiKeys {
public:
    std::function<void(size_t control, double value)> onControl;

    /// Starts with all keys up. `panel` must outlive its use here.
    void setPanel(const Panel& panel);
    /// Notes, the sustain pedal and "all notes off", on any channel. The rest is passed over.
    void receive(std::span<const uint8_t> message);
    void releaseAll();

private:
    /// A note and its channel.
    using Note = std::pair<uint8_t, uint8_t>;
    void tellChanges();

    const Panel* panel_ = nullptr;
    std::set<Note> down_;
    std::set<Note> sounding_; ///< Those, and the ones that the pedal holds.
    bool pedal_ = false;
    std::set<size_t> pressed_;
};

/// Plays presses on a run that is under way, as a hand would but on time. After a rewind the run
/// itself repeats what has been played, and this goes on where that ends.
class KeyPlayer final : public Attachment {
public:
    /// Takes the place of what is being played, and lets go of its keys. With no presses it only
    /// does that. Their times count from now.
    static void play(Simulation& simulation, const std::vector<Press>& presses);
    static bool isPlaying(const Simulation& simulation);

    explicit KeyPlayer(Simulation& simulation) : simulation_(simulation) {}

    Time nextVisit() const override;
    void visit() override;

private:
    struct Cue {
        Time time = 0;
        size_t control = 0;
        bool down = false;
    };

    Simulation& simulation_;
    std::vector<Cue> cues_;
    size_t next_ = 0;
    std::map<size_t, int> held_;
};

} // namespace tonebench::gui
