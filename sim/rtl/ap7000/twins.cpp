// Each twin takes over all of its model's registers and logic. From the model it keeps only the
// wiring to the rest of the chip, and the warnings.

#include "sim/rtl/ap7000/twins.h"

namespace tonebench::ap7000 {
namespace {

using rtl::Blueprint;
using rtl::Port;

class AbdacTwin final : public Abdac {
public:
    AbdacTwin(const Blueprint& verilog, System& system, const Clock& busClock, Clock& genericClock,
              InterruptLine interrupt, PeripheralPin left, PeripheralPin right)
        : Abdac(system, busClock, genericClock, interrupt, left, right),
          twin_(system, name(), verilog), line_(interrupt), left_(left), right_(right),
          ticker_(genericClock, "ABDAC twin", [this] { tick(); }) {}

    void reset() override {
        twin_.reset();
        follow();
    }

private:
    static constexpr uint32_t kSdr = 0;

    uint32_t readRegister(uint32_t offset) override { return twin_.read(offset); }

    void writeRegister(uint32_t offset, uint32_t value) override {
        const bool isNewSample = offset == kSdr && !(written_.high() && twin_.read(kSdr) == value);
        twin_.write(offset, value);
        if (isNewSample)
            system().monitor().sampleWritten(system().now());
        follow();
    }

    void tick() {
        twin_.step(tick_);
        ticker_.scheduleIn(1);
        if (taken_.high()) {
            system().monitor().sampleTaken(system().now(), fresh_.high());
            play(sample1_.get() << 16 | sample0_.get());
        }
        follow();
    }

    /// While the converter is off its clock changes nothing, and is left out.
    void follow() {
        const bool on = enabled_.high();
        if (on != ticker_.pending()) {
            if (on)
                ticker_.scheduleIn(1);
            else
                ticker_.cancel();
            announce(on);
        }
        left_.drive(on, bitIsSet(bitstream_.get(), 1));
        right_.drive(on, bitIsSet(bitstream_.get(), 0));
        line_.set(irq_.high());
    }

    rtl::Twin twin_;
    Port tick_ = twin_.port("tick"), irq_ = twin_.port("irq"), enabled_ = twin_.port("enabled"),
         written_ = twin_.port("written"), taken_ = twin_.port("taken"),
         fresh_ = twin_.port("fresh"), sample0_ = twin_.port("sample0"),
         sample1_ = twin_.port("sample1"), bitstream_ = twin_.port("bitstream");
    InterruptLine line_;
    PeripheralPin left_;
    PeripheralPin right_;
    ClockEvent ticker_;
};

/// Its clock changes nothing while the pins are steady, so it is given edges only as they change.
class PioTwin final : public Pio {
public:
    PioTwin(const Blueprint& verilog, System& system, char port, unsigned pinCount, Clock& clock,
            InterruptLine interrupt)
        : Pio(system, port, pinCount, clock, interrupt), twin_(system, name(), verilog) {
        twin_.port("present").set(existing_);
    }

    void reset() override {
        twin_.reset();
        follow();
        twin_.reset(); // It lasts until the pins have settled.
        filter_.cancel();
        sample(existing_);
    }

private:
    uint32_t readRegister(uint32_t offset) override {
        const uint32_t value = twin_.read(offset);
        interrupt_.set(irq_.high());
        return value;
    }

    void writeRegister(uint32_t offset, uint32_t value) override {
        twin_.write(offset, value);
        follow();
    }

    void follow() {
        state_.ifsr = ifsr_.get();
        state_.imr = imr_.get();
        updateMux(psr_.get(), absr_.get());
        updatePads();
        interrupt_.set(irq_.high());
    }

    void updatePads() override {
        for (size_t mux = 0; mux < 2; ++mux) {
            peripheralLevel_[mux].set(state_.peripheralHigh[mux]);
            peripheralDrive_[mux].set(state_.peripheralEnabled[mux]);
        }
        twin_.settle();
        const uint32_t drive = drive_.get();
        const uint32_t level = level_.get();
        setPads({drive & level, drive & ~level, existing_ & static_cast<uint32_t>(pullUp_.get())});
    }

    void sample(uint32_t pins) override {
        if (!clock_.running())
            return;
        pads_.set(state_.levels);
        twin_.step(tick_);
        if (pins == existing_)
            twin_.step(half_);
        interrupt_.set(irq_.high());
    }

    rtl::Twin twin_;
    Port tick_ = twin_.port("tick"), half_ = twin_.port("half"), pads_ = twin_.port("pads"),
         irq_ = twin_.port("irq"), level_ = twin_.port("level"), drive_ = twin_.port("drive"),
         pullUp_ = twin_.port("pull_up"), psr_ = twin_.port("psr"), absr_ = twin_.port("absr"),
         ifsr_ = twin_.port("ifsr"), imr_ = twin_.port("imr");
    std::array<Port, 2> peripheralLevel_{twin_.port("a_level"), twin_.port("b_level")};
    std::array<Port, 2> peripheralDrive_{twin_.port("a_drive"), twin_.port("b_drive")};
};

class IntcTwin final : public Intc {
public:
    IntcTwin(const Blueprint& verilog, System& system, const Clock& busClock)
        : Intc(system, busClock), twin_(system, name(), verilog) {}

    void reset() override {
        twin_.reset();
        arbitrate();
    }

private:
    uint32_t readRegister(uint32_t offset) override { return twin_.read(offset); }

    void writeRegister(uint32_t offset, uint32_t value) override {
        twin_.write(offset, value);
        arbitrate();
    }

    Request mostUrgent() override {
        static_assert(kMostLines == 4);
        for (unsigned group = 0; group < kGroups; group += 2)
            lines_.bytes()[group / 2] = linesOf(group) | linesOf(group + 1) << kMostLines;
        twin_.follow();
        if (!request_.high())
            return kNoRequest;
        return {static_cast<uint32_t>(autovector_.get()), sourceOf(group_.get()),
                static_cast<uint16_t>(level_.get())};
    }

    rtl::Twin twin_;
    Port lines_ = twin_.port("lines"), request_ = twin_.port("request"),
         level_ = twin_.port("request_level"), group_ = twin_.port("request_group"),
         autovector_ = twin_.port("request_autovector");
};

class TimerTwin final : public TimerChannel {
public:
    TimerTwin(const Blueprint& verilog, System* system, State& state, const std::string& name,
              Clock& busClock, Clock& slowClock, const Wiring& wiring,
              const std::function<void()>& outputChanged)
        : TimerChannel(state, name, busClock, slowClock, wiring, outputChanged),
          twin_(*system, name, verilog), shared_(state), outputChanged_(outputChanged),
          ticker_(ticks(), name + " twin", [this] {
              twin_.step(tick_);
              follow();
          }) {}

    uint32_t read(uint32_t offset) override {
        if (offset == CV && counting_.high())
            ticks().cycles(); // A loop that reads a running count is not idle.
        const uint32_t value = twin_.read(offset);
        wiring().interrupt.set(irq_.high());
        return value;
    }
    void write(uint32_t offset, uint32_t value) override {
        twin_.write(offset, value);
        follow();
    }
    void softwareTrigger() override {
        twin_.step(sync_);
        follow();
    }
    void setInputs(uint16_t inputs) override {
        if (std::exchange(shared_.inputs, inputs) == inputs)
            return;
        if (ticker_.dueCycle() <= ticks().cycles()) { // A tick at the same moment goes first.
            ticker_.cancel();
            twin_.step(tick_);
        }
        xc_.set(inputs >> XC0);
        tioaIn_.set(inputs >> TIOA);
        tiobIn_.set(inputs >> TIOB);
        twin_.step();
        follow();
    }
    void reset() override {
        twin_.reset();
        follow();
        selectClock();
    }

private:
    void follow() {
        shared_.outputA = tioa_.high();
        if (const uint32_t cmr = cmr_.get(); std::exchange(shared_.cmr, cmr) != cmr)
            selectClock();
        wiring().tioa.drive(tioaDrive_.high(), tioa_.high());
        wiring().tiob.drive(tiobDrive_.high(), tiob_.high());
        outputChanged_();
        wiring().interrupt.set(irq_.high());
        if (!counting_.high())
            ticker_.cancel();
        else if (!ticker_.pending())
            ticker_.scheduleIn(1);
    }

    rtl::Twin twin_;
    Port tick_ = twin_.port("tick"), sync_ = twin_.port("sync"), xc_ = twin_.port("xc"),
         tioaIn_ = twin_.port("tioa_in"), tiobIn_ = twin_.port("tiob_in"),
         tioa_ = twin_.port("tioa"), tiob_ = twin_.port("tiob"),
         tioaDrive_ = twin_.port("tioa_drive"), tiobDrive_ = twin_.port("tiob_drive"),
         irq_ = twin_.port("irq"), cmr_ = twin_.port("cmr"), counting_ = twin_.port("counting");
    State& shared_; ///< The block reads the mode, the inputs and TIOA from it.
    std::function<void()> outputChanged_;
    ClockEvent ticker_;
};

} // namespace

std::vector<std::string> twinNames() {
    return {"abdac", "intc", "pio", "timer"};
}

DeviceFactory factoryWithTwins(System& system, std::span<const std::string> names,
                               const std::function<Blueprint(std::string_view)>& verilogOf) {
    DeviceFactory factory;
    for (const std::string& name : names) {
        const Blueprint verilog = verilogOf(name);
        if (name == "abdac")
            factory.abdac.substitute<AbdacTwin>(verilog);
        else if (name == "intc")
            factory.intc.substitute<IntcTwin>(verilog);
        else if (name == "pio")
            factory.pio.substitute<PioTwin>(verilog);
        else if (name == "timer")
            factory.timerChannel.substitute<TimerTwin>(verilog, &system);
        else
            throw std::logic_error("the AP7000 has no such twin");
    }
    return factory;
}

} // namespace tonebench::ap7000
