#pragma once

#include "sim/kernel/saved_state.h"
#include "sim/kernel/time.h"

#include <algorithm>

namespace tonebench::psoc4 {

class Generator;

/// How soon an edge must be worked out.
enum class Need : uint8_t {
    None,   ///< When firmware asks.
    Soon,   ///< Within Generator::kLongestLag, and with its exact time.
    AtOnce, ///< In an event of its own.
};

/// The times at which a level changed over.
using Edges = std::span<const Time>;

/// A signal inside the chip.
class Wire {
public:
    Wire(SavedState& savedState, std::string name, Generator* generator)
        : name_(std::move(name)), generator_(generator) {
        savedState.add(name_ + " wire", bytesOf(high_));
        savedState.afterRestore([this] {
            for (Load& load : loads_)
                load.listens = true;
        });
    }
    Wire(const Wire&) = delete;
    Wire& operator=(const Wire&) = delete;

    const std::string& name() const { return name_; }
    /// What drives it, if that is a counter.
    Generator* generator() const { return generator_; }
    bool high() const { return high_; }

    void set(bool high, Time time) {
        if (high != high_)
            toggle({&time, 1});
    }
    /// Several edges at a time are only for a wire that nobody needs at once.
    void toggle(Edges edges) {
        high_ = high_ != (edges.size() % 2 == 1);
        for (const Load& load : loads_)
            if (load.listens)
                load.changed(edges);
    }

    /// After a change in what `need` answers, call Fabric::reviewNeeds(). While that is Need::None,
    /// the load may not be told.
    void connect(
        std::function<void(Edges)> changed,
        std::function<Need()> need = [] { return Need::AtOnce; }) {
        loads_.push_back({std::move(changed), std::move(need)});
    }
    bool hasLoads() const { return !loads_.empty(); }
    Need need() const {
        Need most = Need::None;
        for (const Load& load : loads_) {
            const Need wanted = load.need();
            load.listens = wanted != Need::None;
            most = std::max(most, wanted);
        }
        return most;
    }

private:
    struct Load {
        std::function<void(Edges)> changed;
        std::function<Need()> need;
        mutable bool listens = true; ///< By its last answer.
    };

    std::string name_;
    Generator* generator_;
    bool high_ = false;
    std::vector<Load> loads_;
};

/// A wire as one of its loads sees it. Without a wire it is low.
struct Tap {
    Wire* wire = nullptr;
    bool inverted = false;

    bool high() const { return wire != nullptr && wire->high() != inverted; }
    Generator* generator() const { return wire != nullptr ? wire->generator() : nullptr; }
};

} // namespace tonebench::psoc4
