#include "sim/runner/input_log.h"

namespace tonebench {
namespace {

constexpr size_t kMostEntries = 200'000;

} // namespace

void InputLog::add(Entry entry) {
    if (entries_.size() < kMostEntries)
        entries_.push_back(std::move(entry));
}

HandInputs InputLog::script(const Panel& panel, Time now) const {
    HandInputs script;
    script.complete = entries_.size() < kMostEntries;
    std::map<size_t, size_t> latestPress;
    for (const Entry& entry : entries_) {
        if (entry.kind == Entry::Kind::Serial) {
            script.serial.push_back({entry.text, entry.time});
        } else if (entry.kind == Entry::Kind::Reset) {
            script.resets.push_back(entry.time);
        } else if (const ControlInfo& control = panel.controls.at(entry.control);
                   entry.kind == Entry::Kind::KnobStep) {
            script.knobSteps.push_back({control.name, entry.value > 0, entry.time});
        } else if (control.isAxis()) {
            script.moves.push_back({control.name, entry.value, entry.time});
        } else if (entry.value != 0) {
            latestPress[entry.control] = script.presses.size();
            script.presses.push_back(
                {control.name, entry.time, std::max(now, entry.time + 1) - entry.time});
        } else if (const auto held = latestPress.find(entry.control); held != latestPress.end()) {
            Press& press = script.presses[held->second];
            press.duration = entry.time - press.at;
        }
    }
    return script;
}

} // namespace tonebench
