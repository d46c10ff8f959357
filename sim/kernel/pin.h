#pragma once

#include "sim/kernel/saved_state.h"

#include <array>

namespace tonebench {

/// What a pin does to its net, weakest first. The strongest drive on a net sets its level.
enum class Drive : uint8_t {
    Released,
    WeakPullUp, ///< The weak pulls are those inside a chip.
    WeakPullDown,
    PullUp, ///< A resistor or a load on the board.
    PullDown,
    High,
    Low,
};

/// A wire that joins pins. With all of them released it keeps its last level.
class Net {
public:
    static constexpr size_t kMostPins = 15;

    Net(SavedState& savedState, std::string name);
    Net(const Net&) = delete;
    Net& operator=(const Net&) = delete;

    const std::string& name() const { return name_; }
    bool high() const { return state_.high; }
    /// How many pins drive the net in this way, whether or not they prevail.
    size_t count(Drive drive) const;
    /// Called after each change of level. Restoring a snapshot is not a change.
    void onChange(std::function<void(bool high)> listener);
    /// For a driver that spares itself edges which nobody sees: called ahead of each onChange().
    void beforeWatch(std::function<void()> wake) { wakers_.push_back(std::move(wake)); }

private:
    friend class Pin;
    void resolve();

    struct State {
        std::array<Drive, kMostPins> drives{};
        bool high = false;
    } state_;
    std::string name_;
    size_t pins_ = 0;
    std::vector<std::function<void(bool)>> listeners_;
    std::vector<std::function<void()>> wakers_;
};

/// One part's connection to a net. The net holds its state.
class Pin {
public:
    explicit Pin(Net& net, Drive initial = Drive::Released);
    Pin(const Pin&) = delete;
    Pin& operator=(const Pin&) = delete;

    Net& net() const { return net_; }
    Drive drive() const { return net_.state_.drives[index_]; }
    void set(Drive wanted) {
        if (wanted == drive())
            return;
        net_.state_.drives[index_] = wanted;
        net_.resolve();
    }

private:
    Net& net_;
    size_t index_;
};

} // namespace tonebench
