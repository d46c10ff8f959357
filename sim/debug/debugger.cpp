#include "sim/debug/debugger.h"

#include "sim/debug/past.h"
#include "sim/debug/shadow.h"
#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"

#include <atomic>

namespace tonebench::debug {
namespace {

DebugPort& portOf(System& system) {
    DebugPort* port = system.processor().debugPort();
    if (port == nullptr)
        throw InputError("this board's processor cannot be debugged; run it without a debugger");
    return *port;
}

/// In the widest aligned pieces, as a debug probe does.
void writePeripheral(System& system, uint32_t physical, std::span<const uint8_t> bytes) {
    const Region& region = *system.bus().find(physical);
    while (!bytes.empty()) {
        unsigned size = 4;
        while (size > bytes.size() || (physical & (size - 1)) != 0)
            size /= 2;
        region.peripheral->write(physical - region.base,
                                 loadValue(bytes.data(), size, system.bus().byteOrder()), size);
        physical += size;
        bytes = bytes.subspan(size);
    }
}

} // namespace

class Debugger::Parts final : public DebugPort::Listener {
public:
    explicit Parts(Simulation& debugged)
        : simulation(debugged), processor(debugged.system().processor()),
          port(portOf(debugged.system())), program(*debugged.firmware().image, processor) {
        port.setListener(this);
    }

    std::vector<uint32_t> breakpointAddresses() const {
        std::vector<uint32_t> addresses;
        for (const Breakpoint& breakpoint : breakpoints)
            addresses.insert(addresses.end(), breakpoint.addresses.begin(),
                             breakpoint.addresses.end());
        return addresses;
    }

    /// Tells the port all that is now wanted of it.
    void arm() {
        std::vector<uint32_t> addresses = breakpointAddresses();
        if (stepper)
            addresses.insert(addresses.end(), stepper->traps().begin(), stepper->traps().end());
        tracing_ = goal || (stepper && stepper->wantsTracing());
        port.setBreakpoints(addresses);
        port.setWatchpoints(watchpoints);
        port.setTracing(tracing_);
    }

    void cancel() {
        stepper.reset();
        search.reset();
        goal.reset();
        pause.reset();
        arm();
    }

    bool hasMoved() const { return momentOf(processor) != pausedAt; }

    /// Lets only what the debugger does next decide where the run stops.
    bool begin() {
        const bool beforeInlined = pause && !hasMoved() && pause->beforeInlined;
        cancel();
        return beforeInlined;
    }

    void land(const Search::Finding& finding, bool beforeInlined) {
        std::optional<Trail> kept = std::move(trail);
        simulation.rewind(finding.moment ? finding.moment->time : simulation.earliestRewind());
        // Some instructions take no cycle, so that a time alone does not tell the place.
        goal = finding.moment ? finding.moment->instruction : 0;
        arm();
        if (finding.moment || processor.counters().instructions == 0)
            simulation.runUntil(simulation.now() + kMillisecond);
        rest({finding.reason, finding.watchpoint, {}, beforeInlined});
        if (kept && kept->resumeBefore(pausedAt))
            trail = std::move(kept);
    }

    void alter(std::function<void(System&)> change) {
        // A reset takes no time, so a replay cannot tell by the clock that this came after it.
        if (std::exchange(settled_, false) && !hasMoved())
            simulation.alter([](System& system) { portOf(system).takeRequests(); });
        simulation.alter(std::move(change));
        trail.reset();
        if (restingAt && restingAt->pc != processor.pc())
            restingAt.reset();
    }

    Simulation& simulation;
    Processor& processor;
    DebugPort& port;
    Program program;

    std::vector<Breakpoint> breakpoints;
    unsigned lastNumber = 0;
    std::vector<Watchpoint> watchpoints;

    std::optional<Stepper> stepper;
    std::optional<uint64_t> goal; ///< Stop before this instruction, whatever else is on the way.
    std::optional<Trail> trail;   ///< From the last step back, for the next.
    std::unique_ptr<Search> search;
    bool searchStopsBeforeInlined = false;

    std::optional<Pause> pause;
    Moment pausedAt;
    /// A breakpoint here has had its turn.
    std::optional<Position> restingAt;
    std::optional<Shadow> shadow;
    bool gdbAttached = false;

private:
    bool stopsBefore(uint32_t pc) override {
        settled_ = stopsAt(pc);
        return settled_;
    }

    bool stopsAt(uint32_t pc) {
        if (goal)
            return processor.counters().instructions >= *goal && stop({Pause::Reason::Step});
        const Position position = positionOf(processor);
        if (restingAt && position.resumes(*restingAt))
            restingAt.reset();
        else if (isBreakpoint(pc))
            return stop({Pause::Reason::Breakpoint});
        return stepper && follow(stepper->before(position));
    }

    void executed(bool faulted) override {
        if (stepper)
            follow(stepper->after(positionOf(processor), faulted));
    }

    void accessed(Watchpoint watchpoint, bool written) override {
        if (goal)
            return;
        settled_ = false;
        stop({Pause::Reason::Watchpoint, watchpoint});
        restingAt.reset();
        pause->text = fmt::format("{:#010x} was {} at {}", watchpoint.address,
                                  written ? "written" : "read", place());
    }

    bool isBreakpoint(uint32_t pc) const {
        for (const Breakpoint& breakpoint : breakpoints)
            for (const uint32_t address : breakpoint.addresses)
                if (address == pc || port.physicalAddress(address) == port.physicalAddress(pc))
                    return true;
        return false;
    }

    bool follow(bool complete) {
        if (complete)
            return stop({Pause::Reason::Step, {}, {}, stepper->stopsBeforeInlined()});
        if (stepper->wantsTracing() != tracing_)
            arm();
        return false;
    }

    bool stop(Pause cause) {
        simulation.interruptRun();
        rest(std::move(cause));
        return true;
    }

    void rest(Pause cause) {
        constexpr std::array kWords = {"breakpoint", "watchpoint", "stepped", "start of history"};
        stepper.reset();
        goal.reset();
        arm();
        cause.text = fmt::format("{} {} {}", kWords[static_cast<size_t>(cause.reason)],
                                 cause.reason == Pause::Reason::Step ? "to" : "at", place());
        pause = std::move(cause);
        pausedAt = momentOf(processor);
        restingAt = positionOf(processor);
    }

    std::string place() const {
        const std::string described = program.image().describeAddress(processor.pc());
        return described.empty() ? fmt::format("{:#010x}", processor.pc()) : described;
    }

    bool tracing_ = false;
    bool settled_ = false; ///< The run paused with no request due.
};

Debugger& Debugger::of(Simulation& simulation) {
    auto* known = simulation.attached<Debugger>();
    return known != nullptr ? *known : simulation.attach(std::make_unique<Debugger>(simulation));
}

Debugger::Debugger(Simulation& simulation) : parts_(std::make_unique<Parts>(simulation)) {}

Debugger::~Debugger() = default;

Simulation& Debugger::simulation() const {
    return parts_->simulation;
}

const Program& Debugger::program() const {
    return parts_->program;
}

Breakpoint Debugger::addBreakpoint(const std::string& place) {
    Program::Place found = program().find(place);
    parts_->breakpoints.push_back(
        {++parts_->lastNumber, place, std::move(found.addresses), std::move(found.source)});
    if (parts_->hasMoved())
        parts_->restingAt.reset();
    parts_->arm();
    return parts_->breakpoints.back();
}

void Debugger::removeBreakpoint(unsigned number) {
    std::erase_if(parts_->breakpoints,
                  [number](const Breakpoint& breakpoint) { return breakpoint.number == number; });
    parts_->arm();
}

const std::vector<Breakpoint>& Debugger::breakpoints() const {
    return parts_->breakpoints;
}

void Debugger::addWatchpoint(const Watchpoint& watchpoint) {
    parts_->watchpoints.push_back(watchpoint);
    parts_->arm();
}

void Debugger::removeWatchpoint(const Watchpoint& watchpoint) {
    std::vector<Watchpoint>& all = parts_->watchpoints;
    if (const auto found = std::find(all.begin(), all.end(), watchpoint); found != all.end())
        all.erase(found);
    parts_->arm();
}

const std::vector<Watchpoint>& Debugger::watchpoints() const {
    return parts_->watchpoints;
}

void Debugger::step(Step step) {
    if (parts_->processor.counters().instructions == 0 && !pause())
        return stopAtNextInstruction();
    const bool beforeInlined = parts_->begin();
    parts_->restingAt = positionOf(parts_->processor);
    parts_->stepper.emplace(program(), step, *parts_->restingAt, beforeInlined);
    parts_->arm();
}

void Debugger::stepWithin(uint32_t begin, uint32_t end, std::optional<Position> start) {
    parts_->begin();
    parts_->restingAt = start.value_or(positionOf(parts_->processor));
    parts_->stepper.emplace(program(), begin, end, *parts_->restingAt);
    parts_->arm();
}

void Debugger::stopAtNextInstruction() {
    parts_->begin();
    parts_->goal = 0;
    parts_->arm();
}

void Debugger::stepBack(Step step) {
    const bool beforeInlined = parts_->begin();
    if (!parts_->trail || parts_->hasMoved() || !parts_->trail->resumeBefore(parts_->pausedAt))
        parts_->trail.emplace(momentOf(parts_->processor));
    parts_->search = searchForStep(program(), step, positionOf(parts_->processor), beforeInlined,
                                   *parts_->trail);
    parts_->searchStopsBeforeInlined = step == Step::Over || step == Step::Out;
}

void Debugger::continueBack() {
    parts_->begin();
    parts_->search = searchForHit(momentOf(parts_->processor), parts_->breakpointAddresses(),
                                  parts_->watchpoints);
    parts_->searchStopsBeforeInlined = false;
}

bool Debugger::searching() const {
    return parts_->search != nullptr;
}

bool Debugger::search() {
    if (!searching())
        return false;
    const std::optional<Search::Finding> finding = parts_->search->advance(simulation());
    if (finding)
        parts_->land(*finding, parts_->searchStopsBeforeInlined);
    return !finding;
}

void Debugger::cancel() {
    parts_->cancel();
}

std::optional<Pause> Debugger::pause() const {
    const std::optional<Pause>& pause = parts_->pause;
    // The instruction that met a watchpoint was still under way.
    if (pause && pause->reason == Pause::Reason::Watchpoint)
        return parts_->processor.counters().instructions - parts_->pausedAt.instruction <= 1
                   ? pause
                   : std::nullopt;
    return parts_->hasMoved() ? std::nullopt : pause;
}

bool Debugger::writeRegister(const std::string& name, uint32_t value) {
    const std::optional<uint32_t> old = findRegister(parts_->port.allRegisters(), name);
    if (old == value)
        return true;
    // Replays make the change again, perhaps on other threads.
    const auto written = std::make_shared<std::atomic<bool>>(false);
    if (old)
        parts_->alter([name, value, written](System& system) {
            *written = portOf(system).writeRegister(name, value);
        });
    return *written;
}

bool Debugger::writeMemory(uint32_t address, std::span<const uint8_t> bytes) {
    if (bytes.empty())
        return true;
    const uint32_t physical = parts_->port.physicalAddress(address);
    const Region* region = simulation().system().bus().find(physical);
    if (region == nullptr)
        return false;
    // Memories may lie side by side.
    if (const size_t room = region->size - (physical - region->base); bytes.size() > room)
        return writeMemory(address + room, bytes.subspan(room)) &&
               writeMemory(address, bytes.first(room));

    const std::vector<uint8_t> copy(bytes.begin(), bytes.end());
    if (region->memory == nullptr)
        parts_->alter([=](System& system) { writePeripheral(system, physical, copy); });
    else if (!std::equal(copy.begin(), copy.end(), region->hostAddress(physical)))
        parts_->alter([=](System& system) { portOf(system).writeMemory(address, copy); });
    return true;
}

std::vector<uint8_t> Debugger::readMemory(uint32_t address, uint32_t size) {
    const Bus& bus = simulation().system().bus();
    std::vector<uint8_t> bytes;
    Shadow* current = nullptr;
    while (bytes.size() < size) {
        const uint32_t physical = parts_->port.physicalAddress(address + bytes.size());
        const Region* region = bus.find(physical);
        if (region == nullptr)
            break;
        if (region->memory != nullptr) {
            bytes.push_back(*region->hostAddress(physical));
            continue;
        }
        if (current == nullptr)
            current = &shadow();
        std::array<uint8_t, 4> word{};
        storeValue(word.data(), 4, bus.byteOrder(), current->read(physical & ~3U));
        bytes.insert(bytes.end(), word.begin() + physical % 4, word.end());
    }
    bytes.resize(std::min<size_t>(bytes.size(), size));
    return bytes;
}

Shadow& Debugger::shadow() {
    if (!parts_->shadow)
        parts_->shadow.emplace(simulation());
    parts_->shadow->update();
    return *parts_->shadow;
}

bool Debugger::gdbAttached() const {
    return parts_->gdbAttached;
}

void Debugger::setGdbAttached(bool attached) {
    parts_->gdbAttached = attached;
}

void Debugger::beforeJump() {
    parts_->cancel();
    parts_->trail.reset();
    parts_->restingAt.reset();
    parts_->port.setBreakpoints({});
    parts_->port.setWatchpoints({});
}

void Debugger::afterJump() {
    parts_->arm();
}

} // namespace tonebench::debug
