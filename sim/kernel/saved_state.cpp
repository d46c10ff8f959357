#include "sim/kernel/saved_state.h"

#include "sim/kernel/error.h"
#include "sim/kernel/saved_pages.h"

#include <algorithm>

namespace tonebench {

bool Snapshot::Part::operator==(const Part& other) const {
    return name == other.name && bytes == other.bytes &&
           (pages == other.pages || (pages && other.pages && *pages == *other.pages));
}

size_t Snapshot::ownBytes() const {
    size_t total = 0;
    for (const Part& part : parts)
        total += sizeof part + part.bytes.size() + (part.pages ? part.pages->ownBytes() : 0);
    return total;
}

void SavedState::add(std::string name, std::span<uint8_t> bytes) {
    parts_.push_back({std::move(name), bytes});
}

void SavedState::addPages(std::string name, std::span<uint8_t> bytes) {
    parts_.push_back({std::move(name), bytes, true});
}

void SavedState::beforeSave(std::function<void()> gather) {
    gatherers_.push_back(std::move(gather));
}

void SavedState::afterRestore(std::function<void()> rebuild) {
    rebuilders_.push_back(std::move(rebuild));
}

void SavedState::include(const std::string& prefix, const SavedState& other) {
    for (const Part& part : other.parts_)
        parts_.push_back({prefix + part.name, part.bytes, part.paged});
    gatherers_.insert(gatherers_.end(), other.gatherers_.begin(), other.gatherers_.end());
    rebuilders_.insert(rebuilders_.end(), other.rebuilders_.begin(), other.rebuilders_.end());
}

Snapshot SavedState::save() const {
    return saveAfter({});
}

Snapshot SavedState::saveAfter(const Snapshot& earlier) const {
    for (const auto& gather : gatherers_)
        gather();
    Snapshot snapshot;
    snapshot.parts.reserve(parts_.size());
    for (const Part& part : parts_) {
        const size_t index = snapshot.parts.size();
        Snapshot::Part& saved = snapshot.parts.emplace_back();
        saved.name = part.name;
        if (part.paged)
            saved.pages = std::make_shared<SavedPages>(
                part.bytes,
                index < earlier.parts.size() ? earlier.parts[index].pages.get() : nullptr);
        else
            saved.bytes.assign(part.bytes.begin(), part.bytes.end());
    }
    return snapshot;
}

void SavedState::restore(const Snapshot& snapshot) {
    const auto fits = [](const Part& ours, const Snapshot::Part& saved) {
        return ours.name == saved.name &&
               ours.bytes.size() ==
                   (ours.paged && saved.pages ? saved.pages->size() : saved.bytes.size());
    };
    if (!std::equal(parts_.begin(), parts_.end(), snapshot.parts.begin(), snapshot.parts.end(),
                    fits))
        throw InputError("the saved state is of another board, or of other board settings");

    for (size_t i = 0; i < parts_.size(); ++i) {
        const Snapshot::Part& saved = snapshot.parts[i];
        if (parts_[i].paged && saved.pages)
            saved.pages->restore(parts_[i].bytes);
        else
            std::copy(saved.bytes.begin(), saved.bytes.end(), parts_[i].bytes.begin());
    }
    for (const auto& rebuild : rebuilders_)
        rebuild();
}

} // namespace tonebench
