#include "sim/devices/psoc4/fabric.h"

#include "sim/devices/psoc4/generator.h"

#include <stdexcept>

namespace tonebench::psoc4 {

Wire& Fabric::addWire(std::string name, Generator* generator) {
    return wires_.emplace_back(system_.savedState(), std::move(name), generator);
}

Tap Fabric::tap(const Design::Source& source) {
    for (Wire& wire : wires_)
        if (wire.name() == source.name)
            return {&wire, source.inverted};
    throw std::logic_error("the design names the unknown signal " + source.name);
}

void Fabric::catchUp() {
    for (Generator* generator : generators_)
        generator->catchUp();
}

void Fabric::reviewNeeds() {
    for (Generator* generator : generators_)
        generator->reviewNeeds();
    deadlines_.review();
}

void Fabric::connectInterrupt(unsigned number, Wire& request) {
    requests_.at(number).tap = {&request};
    request.connect([this, number, &request](Edges) {
        if (!isRouted(number))
            core_.setInterruptLine(number, request.high());
    });
}

void Fabric::routeInterrupt(unsigned number, Tap tap, const std::function<bool()>& pulses) {
    requests_.at(number) = {tap, true};
    const auto follow = [this, number, tap, pulses](Edges) {
        core_.setInterruptLine(number, tap.high());
        if (pulses())
            core_.setInterruptLine(number, false);
    };
    tap.wire->connect(follow);
    follow({});
}

Generator* Fabric::interrupter() const {
    const std::optional<unsigned> line = core_.activeIrq();
    return line && *line < kIrqCount ? requests_[*line].tap.generator() : nullptr;
}

} // namespace tonebench::psoc4
