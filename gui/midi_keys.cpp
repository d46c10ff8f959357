#include "gui/midi_keys.h"

#include "sim/scenario/midi_input.h"

namespace tonebench::gui {
namespace {

constexpr uint8_t kNoteOff = 0x80;
constexpr uint8_t kNoteOn = 0x90;
constexpr uint8_t kController = 0xb0;
constexpr uint8_t kSustain = 64;
constexpr uint8_t kAllSoundOff = 120;
constexpr uint8_t kAllNotesOff = 123;

} // namespace

void MidiKeys::setPanel(const Panel& panel) {
    panel_ = &panel;
    pressed_.clear();
    releaseAll();
}

void MidiKeys::receive(std::span<const uint8_t> message) {
    if (message.size() != 3)
        return;
    const auto kind = static_cast<uint8_t>(message[0] & 0xf0);
    const Note note(message[1], message[0] & 0x0f);
    if (kind == kNoteOn && message[2] > 0) {
        // A key that the pedal holds has to come up before it can be struck again.
        if (!down_.contains(note) && sounding_.erase(note) > 0)
            tellChanges();
        down_.insert(note);
        sounding_.insert(note);
    } else if (kind == kNoteOn || kind == kNoteOff) {
        down_.erase(note);
    } else if (kind == kController && message[1] == kSustain) {
        pedal_ = message[2] >= 64;
    } else if (kind == kController && (message[1] == kAllSoundOff || message[1] == kAllNotesOff)) {
        releaseAll();
    }
    if (!pedal_)
        sounding_ = down_;
    tellChanges();
}

void MidiKeys::releaseAll() {
    down_.clear();
    sounding_.clear();
    pedal_ = false;
    tellChanges();
}

void MidiKeys::tellChanges() {
    std::set<size_t> wanted;
    for (const Note& note : sounding_) {
        if (const auto control =
                panel_ != nullptr ? controlForNote(*panel_, note.first) : std::nullopt)
            wanted.insert(*control);
    }
    for (const size_t control : pressed_) {
        if (!wanted.contains(control))
            onControl(control, 0);
    }
    for (const size_t control : wanted) {
        if (!pressed_.contains(control))
            onControl(control, 1);
    }
    pressed_ = std::move(wanted);
}

void KeyPlayer::play(Simulation& simulation, const std::vector<Press>& presses) {
    if (const auto* earlier = simulation.attached<KeyPlayer>()) {
        for (const auto& [control, count] : earlier->held_) {
            if (count > 0)
                simulation.setControl(control, 0);
        }
        simulation.detach(*earlier);
    }
    auto player = std::make_unique<KeyPlayer>(simulation);
    for (const Press& press : presses) {
        const size_t control = findControl(simulation.boardInfo(), press.control);
        player->cues_.push_back({simulation.now() + press.at, control, true});
        player->cues_.push_back({simulation.now() + press.at + press.duration, control, false});
    }
    std::stable_sort(player->cues_.begin(), player->cues_.end(),
                     [](const Cue& a, const Cue& b) { return a.time < b.time; });
    if (!presses.empty())
        simulation.attach(std::move(player));
}

bool KeyPlayer::isPlaying(const Simulation& simulation) {
    const auto* player = simulation.attached<KeyPlayer>();
    return player != nullptr && player->nextVisit() != kNever;
}

Time KeyPlayer::nextVisit() const {
    return next_ < cues_.size() ? cues_[next_].time : kNever;
}

void KeyPlayer::visit() {
    for (; nextVisit() <= simulation_.now(); ++next_) {
        const Cue& cue = cues_[next_];
        int& count = held_[cue.control];
        count += cue.down ? 1 : -1;
        if (count == (cue.down ? 1 : 0))
            simulation_.setControl(cue.control, count);
    }
}

} // namespace tonebench::gui
