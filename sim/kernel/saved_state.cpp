#include "sim/kernel/saved_state.h"

#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench {

void SavedState::add(std::string name, std::span<uint8_t> bytes) {
    parts_.push_back({std::move(name), bytes});
}

void SavedState::afterRestore(std::function<void()> rebuild) {
    rebuilders_.push_back(std::move(rebuild));
}

void SavedState::include(const std::string& prefix, const SavedState& other) {
    for (const Part& part : other.parts_)
        add(prefix + part.name, part.bytes);
    rebuilders_.insert(rebuilders_.end(), other.rebuilders_.begin(), other.rebuilders_.end());
}

Snapshot SavedState::save() const {
    Snapshot snapshot;
    for (const Part& part : parts_)
        snapshot.parts.push_back({part.name, {part.bytes.begin(), part.bytes.end()}});
    return snapshot;
}

void SavedState::restore(const Snapshot& snapshot) {
    const auto fits = [](const Part& ours, const Snapshot::Part& saved) {
        return ours.name == saved.name && ours.bytes.size() == saved.bytes.size();
    };
    if (!std::equal(parts_.begin(), parts_.end(), snapshot.parts.begin(), snapshot.parts.end(),
                    fits))
        throw InputError("the saved state is of another board, or of other board settings");

    for (size_t i = 0; i < parts_.size(); ++i)
        std::copy(snapshot.parts[i].bytes.begin(), snapshot.parts[i].bytes.end(),
                  parts_[i].bytes.begin());
    for (const auto& rebuild : rebuilders_)
        rebuild();
}

} // namespace tonebench
