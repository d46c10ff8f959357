#pragma once

#include "sim/devices/de1soc/unit.h"

namespace tonebench::de1soc {

class Gic;

/// One request line into the GIC.
class InterruptLine {
public:
    InterruptLine(Gic& gic, unsigned id) : gic_(&gic), id_(id) {}
    /// For a device whose request goes to the second core, or nowhere.
    InterruptLine() = default;

    void set(bool raised) const;

private:
    Gic* gic_ = nullptr;
    unsigned id_ = 0;
};

/// The distributor of the MPCore's generic interrupt controller, as the first core sees it.
class Gic final : public Unit {
public:
    static constexpr unsigned kIds = 256;
    static constexpr unsigned kSpurious = 1023;

    /// What the CPU interface asks of the core.
    struct Request {
        bool irq = false;
        bool fiq = false;
        InterruptSource source = 0;
    };

    /// The registers through which the core takes and ends interrupts.
    class CpuInterface final : public Unit {
    public:
        CpuInterface(System& system, Gic& gic, std::function<void(Request)> onRequest);

        void reset() override;
        void update();

    private:
        uint32_t readRegister(uint32_t offset) override;
        void writeRegister(uint32_t offset, uint32_t value) override;
        uint32_t runningPriority() const;
        uint32_t groupOf(uint32_t priority) const;
        unsigned signalled() const;
        uint32_t acknowledge();
        void end(unsigned id);

        struct State {
            uint32_t control = 0;
            uint32_t priorityMask = 0;
            uint32_t binaryPoint = 0;
            uint32_t activePriorities = 0; ///< Bit n stands for the priority 8n.
        } state_;
        Gic& gic_;
        std::function<void(Request)> onRequest_;
    };

    Gic(System& system, std::function<void(Request)> onRequest);

    CpuInterface& cpuInterface() { return cpu_; }
    /// Gives an ID its name in the graphs.
    InterruptLine line(unsigned id, std::string name);
    void setLine(unsigned id, bool raised);
    void reset() override;

private:
    using Bits = std::array<uint32_t, kIds / 32>;

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t besideNarrowWrite(uint32_t offset) override;
    void writeTargets(unsigned firstId, uint32_t value);
    void writeConfiguration(unsigned firstId, uint32_t value);
    uint32_t pending(size_t word) const;
    unsigned highestPending() const;

    struct State {
        uint32_t control = 0;
        Bits lines{};
        Bits latched{}; ///< Pending by an edge or by firmware's own write.
        Bits enabled{};
        Bits active{};
        Bits nonSecure{};
        Bits edgeTriggered{};
        Bits forUs{}; ///< The two bits of each target register.
        Bits forOtherCore{};
        std::array<uint8_t, kIds> priorities{};
    } state_;
    std::array<InterruptSource, kIds> sources_{};
    CpuInterface cpu_;
};

inline void InterruptLine::set(bool raised) const {
    if (gic_ != nullptr)
        gic_->setLine(id_, raised);
}

} // namespace tonebench::de1soc
