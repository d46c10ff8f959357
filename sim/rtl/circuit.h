#pragma once

#include "sim/kernel/system.h"
#include "sim/rtl/support/design.h"

#include <cstring>

namespace tonebench::rtl {

/// Makes a new instance of a compiled module.
using Blueprint = std::function<std::unique_ptr<Design>()>;

/// A port or signal of a design. One that the design lacks reads as 0 and ignores what it is set
/// to.
class Port {
public:
    Port() = default;
    explicit Port(const Design::Variable& variable)
        : data_(variable.data), bits_(variable.bits),
          mask_(bits_ >= 64 ? ~uint64_t{0} : (uint64_t{1} << bits_) - 1) {}

    /// The lowest 64 bits.
    uint64_t get() const {
        uint64_t word = 0;
        if (data_ != nullptr)
            std::memcpy(&word, data_, sizeof word);
        return word & mask_;
    }
    bool high() const { return get() != 0; }
    void set(uint64_t value) const {
        value &= mask_;
        if (bits_ > 8)
            std::memcpy(data_, &value, (std::min(bits_, 64U) + 7) / 8);
        else if (data_ != nullptr)
            *data_ = value;
    }
    unsigned bits() const { return bits_; }
    /// For a port of more than 64 bits.
    std::span<uint8_t> bytes() const { return {data_, (bits_ + 7) / 8}; }

private:
    uint8_t* data_ = nullptr;
    unsigned bits_ = 0;
    uint64_t mask_ = 0;
};

/// A design as part of a machine: its state is in snapshots. It has the bus ports of
/// docs/verilog.md, and between calls `clk` is low.
class Circuit {
public:
    Circuit(SavedState& savedState, const std::string& name, std::unique_ptr<Design> design);
    Circuit(const Circuit&) = delete;
    Circuit& operator=(const Circuit&) = delete;

    Design& design() const { return *design_; }
    Port port(std::string_view name) const;

    /// Lets the outputs follow changed inputs.
    void settle() { design_->evaluate(); }
    /// One cycle of `clk`, with an input raised for its rising edge.
    void clock(const Port& strobe = {}) {
        strobe.set(1);
        clk_.set(1);
        design_->evaluate();
        strobe.set(0);
        clk_.set(0);
        design_->evaluate();
    }
    void reset() { clock(reset_); }
    /// As Design's.
    void runWhileQuiet(Cycles& cycles, Cycles until);

    /// Puts a transfer on the bus ports, and returns `read_data`.
    uint32_t beginTransfer(Direction direction, uint32_t offset, uint32_t value, unsigned lanes);
    /// Gives it its clock edge, and leaves the bus idle.
    void endTransfer();

    void copyState(std::vector<uint8_t>& copy) const;
    void restoreState(const std::vector<uint8_t>& copy);
    bool stateEquals(const std::vector<uint8_t>& copy) const;

private:
    std::unique_ptr<Design> design_;
    Port clk_, reset_, address_, read_, write_, byteEnable_, writeData_, readData_;
};

/// A design's signals, as waveform files show them.
class SignalTrace {
public:
    /// `name` takes the place of the top module's.
    SignalTrace(System& system, const std::string& name, const Design& design);
    SignalTrace(const SignalTrace&) = delete;
    SignalTrace& operator=(const SignalTrace&) = delete;

    /// Tells the monitor of those that have changed, if it wants to know.
    void tell() {
        if (system_.signalsWatched())
            tellChanges();
    }

private:
    struct Traced {
        Port port;
        SignalId id = 0;
        uint64_t told = 0;
    };

    void tellChanges();

    System& system_;
    std::vector<Traced> traced_;
    bool tellAll_ = false;
};

size_t stateBytesOf(const Design& design);
/// The name of a design's top module.
std::string topModuleOf(const Design& design);

} // namespace tonebench::rtl
