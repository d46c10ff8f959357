#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace tonebench {

class SavedPages;

/// The whole machine at one moment. It fits only a board that was built with the same settings.
struct Snapshot {
    struct Part {
        std::string name;
        std::vector<uint8_t> bytes;
        std::shared_ptr<const SavedPages> pages{}; ///< In place of the bytes, if they are many.
        bool operator==(const Part& other) const;
    };
    std::vector<Part> parts;
    /// The memory that it holds beyond what it shares with the snapshot it was saved after.
    size_t ownBytes() const;
    bool operator==(const Snapshot&) const = default;
};

template <typename Plain>
std::span<uint8_t> bytesOf(Plain& plain) {
    static_assert(std::is_trivially_copyable_v<Plain>, "state must be plain data");
    return {reinterpret_cast<uint8_t*>(&plain), sizeof plain};
}

/// Lists every piece of state, so that saving and restoring need no code per feature.
class SavedState {
public:
    /// The bytes must hold no pointers and must stay where they are.
    void add(std::string name, std::span<uint8_t> bytes);
    /// The same for the bytes of a PageBlock. Only pages in use are saved.
    void addPages(std::string name, std::span<uint8_t> bytes);
    /// For state that lives elsewhere, and must be brought into its listed bytes first.
    void beforeSave(std::function<void()> gather);
    /// For whatever is derived from the state and not saved with it.
    void afterRestore(std::function<void()> rebuild);
    /// Takes in all that another machine has listed so far, to be saved and restored with this one.
    void include(const std::string& prefix, const SavedState& other);

    Snapshot save() const;
    /// Shares the pages that are the same with an earlier snapshot of this machine.
    Snapshot saveAfter(const Snapshot& earlier) const;
    /// Throws InputError, with nothing changed, if the snapshot is of another machine.
    void restore(const Snapshot& snapshot);

private:
    struct Part {
        std::string name;
        std::span<uint8_t> bytes;
        bool paged = false;
    };
    std::vector<Part> parts_;
    std::vector<std::function<void()>> gatherers_;
    std::vector<std::function<void()>> rebuilders_;
};

} // namespace tonebench
