#include "sim/rtl/circuit.h"

namespace tonebench::rtl {

using Kind = Design::Variable::Kind;

size_t stateBytesOf(const Design& design) {
    size_t bytes = 0;
    for (const std::span<uint8_t> part : design.state)
        bytes += part.size();
    return bytes;
}

std::string topModuleOf(const Design& design) {
    for (const Design::Variable& variable : design.variables)
        if (const size_t dot = variable.name.find('.');
            dot != std::string::npos && variable.name.substr(dot) == ".clk")
            return variable.name.substr(0, dot);
    return {};
}

Circuit::Circuit(SavedState& savedState, const std::string& name, std::unique_ptr<Design> design)
    : design_(std::move(design)), clk_(port("clk")), reset_(port("reset")),
      address_(port("address")), read_(port("read")), write_(port("write")),
      byteEnable_(port("byte_enable")), writeData_(port("write_data")),
      readData_(port("read_data")) {
    for (const std::span<uint8_t> part : design_->state)
        savedState.add(name + " circuit", part);
}

Port Circuit::port(std::string_view name) const {
    for (const Design::Variable& variable : design_->variables)
        if (variable.name == name)
            return Port(variable);
    return {};
}

void Circuit::runWhileQuiet(Cycles& cycles, Cycles until) {
    design_->runWhileQuiet(cycles, until);
    if (!design_->messages.failure.empty()) {
        clk_.set(0);
        settle();
    }
}

uint32_t Circuit::beginTransfer(Direction direction, uint32_t offset, uint32_t value,
                                unsigned lanes) {
    (direction == Direction::Read ? read_ : write_).set(1);
    address_.set(offset);
    writeData_.set(value);
    byteEnable_.set(lanes);
    settle();
    return readData_.get();
}

void Circuit::endTransfer() {
    clk_.set(1);
    settle();
    for (const Port& input : {clk_, read_, write_, address_, writeData_, byteEnable_})
        input.set(0);
    settle();
}

void Circuit::copyState(std::vector<uint8_t>& copy) const {
    copy.clear();
    for (const std::span<uint8_t> part : design_->state)
        copy.insert(copy.end(), part.begin(), part.end());
}

void Circuit::restoreState(const std::vector<uint8_t>& copy) {
    const uint8_t* next = copy.data();
    for (const std::span<uint8_t> part : design_->state) {
        std::copy_n(next, part.size(), part.begin());
        next += part.size();
    }
}

bool Circuit::stateEquals(const std::vector<uint8_t>& copy) const {
    const uint8_t* next = copy.data();
    for (const std::span<uint8_t> part : design_->state) {
        if (!std::equal(part.begin(), part.end(), next))
            return false;
        next += part.size();
    }
    return true;
}

SignalTrace::SignalTrace(System& system, const std::string& name, const Design& design)
    : system_(system) {
    system.savedState().afterRestore([this] {
        tellAll_ = true;
        tell();
    });

    // A clock would fill a waveform file even while nothing happens.
    const std::string top = topModuleOf(design);
    for (const Design::Variable& variable : design.variables) {
        if (variable.kind != Kind::Internal || variable.bits > 64 ||
            variable.name.ends_with(".clk"))
            continue;
        const std::string inner = variable.name.starts_with(top + ".")
                                      ? variable.name.substr(top.size())
                                      : "." + variable.name;
        traced_.push_back({Port(variable), system.addSignal(name + inner, variable.bits)});
    }
}

void SignalTrace::tellChanges() {
    const Time time = system_.now();
    for (Traced& signal : traced_) {
        const uint64_t value = signal.port.get();
        if (std::exchange(signal.told, value) != value || tellAll_)
            system_.monitor().signalChanged(time, signal.id, value);
    }
    tellAll_ = false;
}

} // namespace tonebench::rtl
