#include "sim/devices/psoc4/udb_pwm.h"

namespace tonebench::psoc4 {

namespace {

using Field = PwmCircuit::Field;
constexpr auto kMain = PwmCircuit::Counter::Main;

/// The flags lie as the outputs that raise them do, one bit lower.
constexpr uint32_t kFlagged = PwmCircuit::kPwm1 | PwmCircuit::kPwm2 | PwmCircuit::kTc;
static_assert(UdbPwm::kFirstRose << 1 == PwmCircuit::kPwm1 &&
              UdbPwm::kPeriodEnded << 1 == PwmCircuit::kTc);

} // namespace

UdbPwm::UdbPwm(Fabric& fabric, const Design::Pwm& design, Clock& clock,
               std::unique_ptr<PwmCircuit> circuit, uint8_t* status, std::function<void()> flagged)
    : Generator(fabric, design.name, clock), circuit_(std::move(circuit)), status_(status),
      flagged_(std::move(flagged)) {
    for (const char* output : {".pwm", ".pwm1", ".pwm2", ".tc"})
        addOutput(design.name + output);
    if (design.selector)
        addOutput(design.selector->name + ".pwm");
    fabric.system().savedState().add(design.name + " writes", bytesOf(queue_));
}

void UdbPwm::reset() {
    catchUp();
    circuit_->reset();
    setOutputs(0);
    plan();
}

Cycles UdbPwm::period() const {
    return circuit_->read(kMain, Field::Period) + 1;
}

bool UdbPwm::enabled() const {
    return (circuit_->read(kMain, Field::Control) & PwmCircuit::kEnable) != 0;
}

uint32_t UdbPwm::read(PwmCircuit::Counter counter, Field field) {
    if (field == Field::Count && running())
        catchUp();
    return circuit_->read(counter, field);
}

void UdbPwm::write(PwmCircuit::Counter counter, Field field, uint32_t value) {
    if (field != Field::Compare1 && field != Field::Compare2) {
        catchUp();
        circuit_->write(counter, field, value);
        fabric().deadlines().review();
        return plan();
    }
    const Time now = fabric().system().now();
    const Cycles cycle = clock().cyclesAt(now);
    if (makesOnlyPulses() && flushIsNear() && cycle > clocksCounted() &&
        queue_.end < queue_.writes.size()) {
        queue_.writes[queue_.end++] = {cycle, value, counter, field};
    } else {
        catchUp();
        circuit_->write(counter, field, value);
        plan();
    }
    fabric().deadlines().widthWritten(*this, now);
}

bool UdbPwm::makesOnlyPulses() const {
    return neededSoon() == PwmCircuit::kPwm && urgentOutputs() == 0;
}

uint32_t UdbPwm::urgentOutputs() const {
    return neededAtOnce() | (paces() ? PwmCircuit::kTc : 0) |
           (status_ != nullptr ? ~(uint32_t{*status_} << 1) & kFlagged : 0);
}

Cycles UdbPwm::count(Cycles most) {
    const uint32_t urgent = urgentOutputs();
    const uint32_t before = circuit_->outputs();
    pulses_.count = 0;
    const Cycles clocks = queue_.end != 0 || makesOnlyPulses()
                              ? countPulses(most)
                              : circuit_->run(most, urgent | neededSoon());
    outputs_ = circuit_->outputs();
    rose_ = outputs_ & ~before & urgent;
    return clocks;
}

Cycles UdbPwm::countPulses(Cycles most) {
    const Cycles start = clocksCounted();
    pulses_.clocksRun = 0;
    while (pulses_.clocksRun < most && pulses_.count < EdgeList::kMost) {
        const Cycles until = queue_.end != 0 ? queue_.writes[queue_.next].cycle - start : most;
        circuit_->runPulses(std::min(until, most), pulses_);
        while (queue_.end != 0 && queue_.writes[queue_.next].cycle == start + pulses_.clocksRun) {
            const Write write = std::exchange(queue_.writes[queue_.next], {});
            circuit_->write(write.counter, write.field, write.value);
            if (++queue_.next == queue_.end)
                queue_.next = queue_.end = 0;
        }
    }
    return pulses_.clocksRun;
}

void UdbPwm::tell() {
    if (pulses_.count != 0)
        toggleOutput(0, pulses_);
    if ((rose_ & PwmCircuit::kTc) != 0 && paces())
        fabric().deadlines().periodEnded(reached());
    setOutputs(outputs_);
    if ((rose_ & kFlagged) != 0 && status_ != nullptr) {
        *status_ |= (rose_ & kFlagged) >> 1;
        flagged_();
    }
}

Cycles UdbPwm::clocksToEdge(uint32_t outputs) const {
    if (outputs == 0 || (!enabled() && (circuit_->outputs() & ~PwmCircuit::kSelect) == 0))
        return kNever;
    return circuit_->clocksToChange(outputs);
}

Cycles UdbPwm::clocksToEvent() const {
    return clocksToEdge(urgentOutputs());
}

} // namespace tonebench::psoc4
