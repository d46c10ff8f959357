#include "sim/rtl/psoc4/twins.h"

namespace tonebench::psoc4 {
namespace {

class PwmTwin final : public PwmCircuit {
public:
    PwmTwin(SavedState& savedState, const std::string& name, const rtl::Blueprint& verilog)
        : circuit_(savedState, name, verilog()) {
        circuit_.settle();
    }

    void reset() override { circuit_.reset(); }
    uint32_t read(Counter counter, Field field) const override {
        return transfer(Direction::Read, counter, field, 0);
    }
    void write(Counter counter, Field field, uint32_t value) override {
        transfer(Direction::Write, counter, field, value);
    }
    uint32_t outputs() const override { return outputs_.get(); }

    Cycles run(Cycles most, uint32_t watched) override {
        const uint32_t before = outputs();
        Cycles given = 0;
        for (; given < most && ((outputs() ^ before) & watched) == 0; ++given)
            circuit_.clock(tick_);
        return given;
    }

private:
    uint32_t transfer(Direction direction, Counter counter, Field field, uint32_t value) const {
        const uint32_t address = static_cast<uint32_t>(counter) << 3 | static_cast<uint32_t>(field);
        const uint32_t result = circuit_.beginTransfer(direction, address, value, 0);
        circuit_.endTransfer();
        return result;
    }

    mutable rtl::Circuit circuit_; ///< A read leaves it as it was.
    rtl::Port tick_ = circuit_.port("tick");
    rtl::Port outputs_ = circuit_.port("outputs");
};

} // namespace

PwmMaker pwmTwinMaker(const rtl::Blueprint& verilog) {
    return [verilog](SavedState& savedState, const std::string& name) {
        return std::make_unique<PwmTwin>(savedState, name, verilog);
    };
}

} // namespace tonebench::psoc4
