#include "sim/runner/inputs.h"

#include "sim/kernel/error.h"
#include "sim/runner/firmware.h"

#include <utility>

namespace tonebench {
namespace {

/// About one character at 115,200 baud.
constexpr Time kSerialRetry = 100 * kMicrosecond;

/// As findControl(), for one that must be of a certain sort.
template <typename Suits>
size_t findSuitable(const BoardInfo& info, std::string_view name, std::string_view action,
                    Suits suits) {
    const size_t control = findControl(info, name);
    if (suits(info.controls[control]))
        return control;
    const ControlInfo& found = info.controls[control];
    throw InputError("{} cannot be {}; use {}", found.name, action, optionsFor(found));
}

size_t findKnob(const BoardInfo& info, std::string_view name) {
    return findSuitable(info, name, "turned",
                        [](const ControlInfo& each) { return each.stepsPerDetent > 0; });
}

} // namespace

Inputs::Inputs(const BoardInfo& info, Board& board, const RunOptions& options, Listeners listeners)
    : info_(info), board_(board), scheduler_(board.system().scheduler()),
      listeners_(std::move(listeners)), controls_(info.controls.size()),
      cueEvent_(scheduler_, "inputs.cue", [this] { playCues(); }),
      handEvent_(scheduler_, "inputs.hand", [this] { moveHand(); }),
      serialEvent_(scheduler_, "inputs.serial", [this] { offerSerial(); }) {
    const auto isAxis = std::mem_fn(&ControlInfo::isAxis);
    for (const Press& press : options.presses) {
        const size_t control = findSuitable(info, press.control, "pressed", std::not_fn(isAxis));
        cues_.push_back({press.at, Cue::Kind::Press, control});
        cues_.push_back({press.at + press.duration, Cue::Kind::Release, control});
    }
    for (const Turn& turn : options.turns)
        addCues(turn);
    for (const KnobStep& knob : options.knobSteps)
        cues_.push_back(
            {knob.at, Cue::Kind::Step, findKnob(info, knob.control), knob.clockwise ? 1.0 : -1.0});
    for (const Move& move : options.moves)
        cues_.push_back(
            {move.at, Cue::Kind::Move, findSuitable(info, move.control, "moved", isAxis), move.to});
    for (const SerialText& serial : options.serial)
        cues_.push_back({.time = serial.at, .kind = Cue::Kind::Type, .text = serial.text});
    std::stable_sort(cues_.begin(), cues_.end(),
                     [](const Cue& one, const Cue& other) { return one.time < other.time; });
    if (!cues_.empty())
        cueEvent_.scheduleAt(cues_.front().time);

    scheduler_.savedState().add("inputs.next cue", bytesOf(nextCue_));
    scheduler_.savedState().add("inputs.keyboard", bytesOf(keyboardFreeAt_));
    scheduler_.savedState().add("inputs.controls", {reinterpret_cast<uint8_t*>(controls_.data()),
                                                    controls_.size() * sizeof(Control)});
}

void Inputs::addCues(const Turn& turn) {
    const size_t control = findKnob(info_, turn.control);
    const Time steps = std::abs(turn.detents) * info_.controls[control].stepsPerDetent;
    for (Time index = 0; index < steps; ++index) {
        const Time pause = turn.duration != 0 ? turn.duration / steps : info_.shortestTouch;
        cues_.push_back(
            {turn.at + index * pause, Cue::Kind::Step, control, turn.detents > 0 ? 1.0 : -1.0});
    }
}

void Inputs::playCues() {
    const Time now = scheduler_.now();
    for (; nextCue_ < cues_.size() && cues_[nextCue_].time <= now; ++nextCue_) {
        const Cue& cue = cues_[nextCue_];
        switch (cue.kind) {
        case Cue::Kind::Press: ++controls_[cue.control].byScript; break;
        case Cue::Kind::Release: --controls_[cue.control].byScript; break;
        case Cue::Kind::Step: step(cue.control, cue.value > 0); break;
        case Cue::Kind::Move: controls_[cue.control].byScript = cue.value; break;
        case Cue::Kind::Type: sendSerial(cue.text); break;
        }
    }
    applyControls();
    if (nextCue_ < cues_.size())
        cueEvent_.scheduleAt(cues_[nextCue_].time);
}

void Inputs::setByHand(size_t control, double value) {
    Control& state = controls_.at(control);
    const bool heldInTheEnd = (state.byHand != 0) != (state.handChangesDue % 2 != 0);
    if (info_.controls[control].isAxis())
        state.byHand = std::clamp(value, -1.0, 1.0);
    else if ((value != 0) != heldInTheEnd)
        ++state.handChangesDue;
    moveHand();
}

void Inputs::turnByHand(size_t control, int detents) {
    controls_.at(control).handStepsDue += detents * info_.controls.at(control).stepsPerDetent;
    moveHand();
}

void Inputs::moveHand() {
    const Time now = scheduler_.now();
    Time next = kNever;
    for (size_t index = 0; index < controls_.size(); ++index) {
        Control& control = controls_[index];
        const auto due = [&] { return control.handChangesDue != 0 || control.handStepsDue != 0; };
        // A keyboard sends keys in the order of their changes, which a script must be able to
        // repeat.
        if (due() && info_.controls[index].kind == ControlInfo::Kind::ComputerKey &&
            control.handFreeAt <= now) {
            control.handFreeAt = keyboardFreeAt_;
            keyboardFreeAt_ = std::max(keyboardFreeAt_, now + kMicrosecond);
        }
        if (due() && control.handFreeAt <= now) {
            control.handFreeAt = now + info_.shortestTouch;
            if (control.handChangesDue != 0) {
                control.byHand = 1 - control.byHand;
                --control.handChangesDue;
            } else {
                const bool clockwise = control.handStepsDue > 0;
                control.handStepsDue -= clockwise ? 1 : -1;
                step(index, clockwise);
            }
        }
        if (due())
            next = std::min(next, control.handFreeAt);
    }
    applyControls();
    handEvent_.scheduleAt(next);
}

void Inputs::step(size_t control, bool clockwise) {
    controls_[control].steps += clockwise ? 1 : -1;
    board_.stepKnob(control, clockwise);
    listeners_.stepped(scheduler_.now(), control, clockwise);
}

void Inputs::applyControls() {
    for (size_t index = 0; index < controls_.size(); ++index) {
        Control& control = controls_[index];
        const double value = control.byHand != 0 ? control.byHand : std::min(control.byScript, 1.0);
        const double before = std::exchange(control.value, value);
        if (value != before)
            board_.setControl(index, value);
        if (value != before && listeners_.changed)
            listeners_.changed(scheduler_.now(), index, value);
        if ((value != 0) != (before != 0))
            listeners_.held(scheduler_.now(), index, value != 0);
    }
}

std::vector<double> Inputs::controlValues() const {
    std::vector<double> values;
    values.reserve(controls_.size());
    for (const Control& control : controls_)
        values.push_back(control.value);
    return values;
}

std::vector<double> Inputs::knobPositions() const {
    std::vector<double> positions(controls_.size());
    for (size_t index = 0; index < controls_.size(); ++index)
        positions[index] = static_cast<double>(controls_[index].steps) /
                           std::max(info_.controls[index].stepsPerDetent, 1);
    return positions;
}

void Inputs::sendSerial(std::string_view bytes) {
    if (listeners_.typed && !bytes.empty())
        listeners_.typed(scheduler_.now(), bytes);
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
