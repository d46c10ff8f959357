#pragma once

#include "sim/devices/stm32/unit.h"
#include "sim/kernel/pin.h"

namespace tonebench::stm32 {

/// What sets one timer apart from the others.
struct TimerKind {
    std::string_view name;
    uint32_t base;
    Gate gate;
    unsigned channels;
    uint32_t top;
    bool countsDown;
    bool hasBreakStage; ///< With it come the repetition counter and complementary outputs.
    IrqNumber updateIrq;
    IrqNumber compareIrq;
    DmaRequest firstRequest;
};

/// A basic, general-purpose or advanced timer, on its internal clock.
class Timer final : public Unit {
public:
    /// What a timer signals, as bits: the update and the four compares as in SR, then these.
    static constexpr uint32_t kUpdate = bit(0);
    static constexpr uint32_t kTrgo = bit(8);
    static constexpr uint32_t kTrgo2 = bit(9);

    struct Wiring {
        /// Called ahead of the interrupts and DMA requests that they cause.
        std::function<void(Timer&, uint32_t signals)> signalled;
        /// Firmware cleared these flags.
        std::function<void(Timer&, uint32_t signals)> acknowledged;
        std::function<void(Timer&)> stopped;
        /// Outputs 0 to 3 are the channels, and 4 to 7 their complements.
        std::function<void(Timer&, unsigned output, Drive)> outputChanged;
    };

    Timer(Fabric& fabric, const TimerKind& kind, Wiring wiring);

    void reset() override;
    const TimerKind& kind() const { return kind_; }
    bool counting() const;
    Frequency clockRate() const { return clock().frequency(); }
    /// Clock cycles from one of these signals to the next.
    Cycles periodOf(uint32_t signal) const;
    /// The first signal that stands enabled on this interrupt line, or zero.
    uint32_t signalBehind(unsigned irq) const;
    /// While watched, it signals each event at its time even if no flag would change.
    void setWatched(bool watched);

private:
    static constexpr unsigned kChannels = 4;

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void clearFlags(uint32_t flags);
    void configure(uint32_t offset, uint32_t value);
    void generate(uint32_t events);

    uint32_t allFlags() const { return lowMask(kind_.channels + 1); }
    uint32_t channelMode(unsigned channel) const;
    bool centred() const;
    bool down() const;
    bool quiet() const;
    uint64_t ticksToNextEvent() const;
    void catchUp();
    void tickIntoEvent();
    uint32_t update();
    uint32_t compare(bool wrapped);
    void loadShadows(bool all);
    uint32_t refreshReferences(uint32_t matches);
    void signal(uint32_t flags, uint32_t risenReferences, uint32_t masterModes);
    void driveOutputs();
    void updateInterrupts();
    void schedule();

    struct State : Registers<0x64> {
        Cycles origin;      ///< When the counter took the value in CNT.
        uint32_t prescaler; ///< These three are the registers in force.
        uint32_t reload;
        std::array<uint32_t, kChannels> compares;
        uint32_t repetitionsLeft;
        uint32_t references; ///< OCxREF
        std::array<Drive, 2 * kChannels> outputs;
        bool watched;
    } state_;
    const TimerKind& kind_;
    Wiring wiring_;
    DmaRequests& dmaRequests_;
    Interrupts::Source updateIrq_;
    Interrupts::Source compareIrq_;
    ClockEvent next_;
};

} // namespace tonebench::stm32
