#pragma once

#include "sim/devices/common/block.h"
#include "sim/kernel/bits.h"

namespace tonebench::ap7000 {

class InterruptLine;

/// The interrupt controller: groups of request lines, each group with a level and an autovector.
class Intc : public Block {
public:
    struct Request {
        uint32_t autovector = 0;
        InterruptSource source = 0;
        uint16_t level = 0;
        bool operator==(const Request&) const = default;
    };

    Intc(System& system, const Clock& busClock);

    InterruptLine addLine(std::string name, unsigned group, unsigned line = 0);
    /// The most urgent request, or null.
    const Request* request() const { return state_.pendingGroups != 0 ? &state_.request : nullptr; }
    /// Called when request() has changed.
    void onRequest(std::function<void()> listener) { requestChanged_ = std::move(listener); }
    /// Leaves the lines alone: each belongs to its peripheral.
    void reset() override;

protected:
    static constexpr unsigned kGroups = 64;
    static constexpr unsigned kMostLines = 4;
    static constexpr Request kNoRequest{~0U, 0, 0};

    virtual Request mostUrgent();
    void arbitrate();
    uint8_t linesOf(unsigned group) const { return state_.lines[group]; }
    InterruptSource sourceOf(unsigned group) const;

private:
    friend class InterruptLine;

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void toggleLine(unsigned group, unsigned line);
    uint64_t pendingAt(unsigned level) const;

    struct State {
        uint64_t pendingGroups = 0;
        Request request = kNoRequest;
        std::array<uint64_t, 4> groupsAtLevel{~uint64_t{0}};
        std::array<uint16_t, kGroups> autovectors{};
        std::array<uint8_t, kGroups> lines{};
    } state_;
    std::array<std::array<InterruptSource, kMostLines>, kGroups> sources_{};
    std::function<void()> requestChanged_ = [] {};
};

/// A peripheral's end of a request line. The request stands for as long as the line is raised.
class InterruptLine {
public:
    InterruptLine(Intc& intc, unsigned group, unsigned line)
        : intc_(&intc), group_(group), line_(line) {}

    void set(bool raised) const {
        if (raised != bitIsSet(intc_->state_.lines[group_], line_))
            intc_->toggleLine(group_, line_);
    }

private:
    Intc* intc_;
    unsigned group_;
    unsigned line_;
};

} // namespace tonebench::ap7000
