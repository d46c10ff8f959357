// Simulation: snapshots, rewinding and replicas.

#include "sim/kernel/error.h"
#include "sim/kernel/pin.h"
#include "sim/runner/simulation_parts.h"

namespace tonebench {

Snapshot Simulation::save() const {
    Snapshot snapshot = parts_->system.savedState().save();
    snapshot.parts.push_back(parts_->inputs.saveSerial());
    snapshot.parts.push_back(parts_->jack.save());
    return snapshot;
}

void Simulation::restore(const Snapshot& snapshot) {
    constexpr size_t kOwnParts = 2;
    if (snapshot.parts.size() < kOwnParts)
        throw InputError("the snapshot is incomplete; take it again");
    const auto own = snapshot.parts.end() - kOwnParts;
    Parts& parts = *parts_;
    parts.jump([&] {
        parts.system.savedState().restore({{snapshot.parts.begin(), own}});
        parts.inputs.restoreSerial(own[0]);
        parts.startTrace();
        parts.analysis->Analysis::outputChanged(now(), parts.jack.restore(own[1], now()));
        for (Parts::WatchedPin& pin : parts.pins)
            pin.trace = PinTrace(pin.trace.name(), now(), pin.net.high());
        const std::vector<Time>& resets = parts.options.resets;
        parts.resetsDone = std::upper_bound(resets.begin(), resets.end(), now()) - resets.begin();
        parts.history = {};
        parts.scriptable = false;
        if (!parts.finished)
            parts.stop.reset();
    });
}

Time Simulation::earliestRewind() const {
    return parts_->history.earliest(now());
}

void Simulation::rewind(Time time) {
    Parts& parts = *parts_;
    if (parts.finished || parts.history.empty())
        return;
    time = std::clamp(time, earliestRewind(), now());
    const std::shared_ptr<const Checkpoint> checkpoint = parts.history.before(time);
    StepRenderer* const tap = parts.jack.tapped();
    parts.jump([&] {
        parts.history.returnTo(*checkpoint);
        parts.loadMachine(*checkpoint);
        parts.analysis->returnTo(*checkpoint->trace);
        parts.jack.tap(nullptr, now());
        parts.jack.returnTo(checkpoint->jack);
        parts.inputLog.cutTo(checkpoint->inputsLogged);
        parts.scriptable = checkpoint->scriptable;
        const uint64_t later = parts.consoleBytes - checkpoint->consoleBytes;
        parts.console.resize(parts.console.size() -
                             std::min<uint64_t>(later, parts.console.size()));
        parts.consoleBytes = checkpoint->consoleBytes;
        for (Parts::WatchedPin& pin : parts.pins)
            pin.trace.cutAt(now(), pin.net.high());
        runUntil(time);
        parts.jack.tap(tap, now());
    });
}

void Simulation::forgetLaterInputs() {
    parts_->history.forgetDue();
}

void Simulation::alter(std::function<void(System&)> change) {
    parts_->act([perform = std::move(change)](Simulation& simulation) {
        perform(simulation.system());
        simulation.parts_->scriptable = false;
        if (!simulation.system().halted() && !simulation.parts_->finished &&
            simulation.now() < simulation.options().duration)
            simulation.parts_->stop.reset();
    });
}

std::unique_ptr<Simulation> Simulation::replica(Time time) const {
    return replicaMaker(time)();
}

std::function<std::unique_ptr<Simulation>()> Simulation::replicaMaker(Time time) const {
    if (parts_->isReplica)
        throw std::logic_error("a replica has no history to copy from");
    parts_->ensureHistory();
    const std::shared_ptr<const Checkpoint> checkpoint = parts_->history.before(time);
    RunOptions quiet = options();
    quiet.wav = quiet.report = quiet.vcd = "";
    quiet.profile = false;
    return [checkpoint, quiet, chosen = firmware(), modules = parts_->modules,
            companion = parts_->companion, starved = starvedCondition(),
            sequel = parts_->history.sequelOf(*checkpoint),
            converter = checkpoint->trace->converterRate()] {
        std::unique_ptr<Simulation> copy(
            new Simulation(std::make_unique<Parts>(chosen, quiet, modules, companion)));
        Parts& parts = *copy->parts_;
        parts.isReplica = true;
        parts.history = sequel;
        parts.loadMachine(*checkpoint);
        parts.startTrace();
        parts.analysis->converterRateChanged(parts.now(), converter);
        parts.jack.returnTo(checkpoint->jack);
        copy->setStarvedCondition(starved);
        return copy;
    };
}

HandInputs Simulation::handInputs() const {
    HandInputs script = parts_->inputLog.script(boardInfo(), now());
    script.complete = script.complete && parts_->scriptable;
    return script;
}

} // namespace tonebench
