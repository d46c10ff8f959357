#include "sim/runner/inputs.h"

#include "sim/runner/firmware.h"

namespace tonebench {
namespace {

/// About one character at 115,200 baud.
constexpr Time kSerialRetry = 100 * kMicrosecond;

} // namespace

Inputs::Inputs(const BoardInfo& info, Board& board, const RunOptions& options,
               ControlListener listener)
    : board_(board), scheduler_(board.system().scheduler()), listener_(std::move(listener)),
      controls_(info.controls.size()), cueEvent_(scheduler_, "inputs.cue", [this] { playCues(); }),
      handEvent_(scheduler_, "inputs.hand", [this] { moveHand(); }),
      serialEvent_(scheduler_, "inputs.serial", [this] { offerSerial(); }) {
    for (const Press& press : options.presses) {
        const size_t control = findControl(info, press.control);
        cues_.push_back({press.at, control, 1});
        cues_.push_back({press.at + press.duration, control, -1});
    }
    for (const SerialText& serial : options.serial)
        cues_.push_back({.time = serial.at, .text = serial.text});
    std::stable_sort(cues_.begin(), cues_.end(),
                     [](const Cue& one, const Cue& other) { return one.time < other.time; });
    if (!cues_.empty())
        cueEvent_.scheduleAt(cues_.front().time);

    scheduler_.savedState().add("inputs.next cue", bytesOf(nextCue_));
    scheduler_.savedState().add("inputs.controls", {reinterpret_cast<uint8_t*>(controls_.data()),
                                                    controls_.size() * sizeof(Control)});
}

void Inputs::playCues() {
    const Time now = scheduler_.now();
    for (; nextCue_ < cues_.size() && cues_[nextCue_].time <= now; ++nextCue_) {
        const Cue& cue = cues_[nextCue_];
        if (cue.fingers != 0)
            controls_[cue.control].fingers += cue.fingers;
        sendSerial(cue.text);
    }
    applyControls();
    if (nextCue_ < cues_.size())
        cueEvent_.scheduleAt(cues_[nextCue_].time);
}

void Inputs::setByHand(size_t control, bool held) {
    Control& state = controls_.at(control);
    const bool heldInTheEnd = (state.byHand + state.handChangesDue) % 2 != 0;
    if (held == heldInTheEnd)
        return;
    ++state.handChangesDue;
    moveHand();
}

void Inputs::moveHand() {
    const Time now = scheduler_.now();
    Time next = kNever;
    for (Control& control : controls_) {
        if (control.handChangesDue != 0 && control.handFreeAt <= now) {
            control.byHand ^= 1;
            control.handFreeAt = now + kShortestTouch;
            --control.handChangesDue;
        }
        if (control.handChangesDue != 0)
            next = std::min(next, control.handFreeAt);
    }
    applyControls();
    handEvent_.scheduleAt(next);
}

void Inputs::applyControls() {
    for (size_t index = 0; index < controls_.size(); ++index) {
        Control& control = controls_[index];
        const uint32_t held = control.byHand != 0 || control.fingers > 0 ? 1 : 0;
        if (held == control.held)
            continue;
        control.held = held;
        board_.setControl(index, held);
        listener_(scheduler_.now(), index, held != 0);
    }
}

std::vector<double> Inputs::controlValues() const {
    std::vector<double> values;
    values.reserve(controls_.size());
    for (const Control& control : controls_)
        values.push_back(control.held);
    return values;
}

void Inputs::sendSerial(std::string_view bytes) {
    serial_.insert(serial_.end(), bytes.begin(), bytes.end());
    if (!serial_.empty() && !serialEvent_.pending())
        serialEvent_.scheduleIn(0);
}

void Inputs::offerSerial() {
    if (!serial_.empty() && board_.sendSerial(serial_.front()))
        serial_.pop_front();
    if (!serial_.empty())
        serialEvent_.scheduleIn(kSerialRetry);
}

Snapshot::Part Inputs::saveSerial() const {
    return {"inputs.serial bytes", {serial_.begin(), serial_.end()}};
}

void Inputs::restoreSerial(const Snapshot::Part& part) {
    serial_.assign(part.bytes.begin(), part.bytes.end());
}

} // namespace tonebench
