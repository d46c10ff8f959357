#include "sim/runner/simulation_parts.h"

#include "sim/kernel/error.h"
#include "sim/kernel/pin.h"
#include "sim/kernel/profile_port.h"
#include "sim/runner/messages.h"

namespace tonebench {
namespace {

using HostClock = std::chrono::steady_clock;
using Entry = InputLog::Entry;

constexpr size_t kConsoleBytes = size_t{64} << 10;
constexpr Time kRenderPeriod = 16 * Analysis::kTickPeriod;

static_assert(Simulation::kFrameRate == WavWriter::kRate);

Time tickAfter(Time time) {
    return (time / Analysis::kTickPeriod + 1) * Analysis::kTickPeriod;
}

} // namespace

/// The analysis itself takes the machine's calls, to spare the frequent ones a second dispatch.
class Simulation::Parts::Observer final : public Analysis {
public:
    explicit Observer(Parts& parts) : Analysis(parts.system), parts_(parts) {}

    void outputChanged(Time time, StereoLevel level) override {
        pulseMeanChanged(time, level);
        pulseEdge(time, level);
    }
    void pulseEdge(Time time, StereoLevel level) override {
        if (parts_.addOns)
            parts_.addOns->boardStepped(time, level);
        else
            parts_.jack.step(time, level);
    }
    void pulseMeanChanged(Time time, StereoLevel level) override {
        if (parts_.addOns)
            parts_.addOns->boardShown(time, level);
        else
            Analysis::outputChanged(time, level);
    }
    void consoleWritten(std::string_view text) override { parts_.print(text); }

private:
    Parts& parts_;
};

Simulation::Parts::Parts(Firmware chosen, RunOptions asked, CompiledModules compiled,
                         std::optional<Companion> read)
    : firmware(std::move(chosen)), options(std::move(asked)),
      modules(compiled.empty() ? compileModules(firmware, options) : std::move(compiled)),
      companion(std::move(read)), info(configured(*firmware.board, options.settings)),
      board(buildBoard(firmware, options, companion)), system(board->system()),
      inputs(info, *board, options,
             {[this](Time time, size_t control, bool held) {
                  analysis->controlChanged(time, control, held);
              },
              [this](Time time, size_t control, bool clockwise) {
                  analysis->knobStepped(time, control, clockwise);
                  inputLog.add({time, Entry::Kind::KnobStep, control, clockwise ? 1.0 : -1.0});
              },
              [this](Time time, size_t control, double value) {
                  inputLog.add({time, Entry::Kind::Control, control, value});
              },
              [this](Time time, std::string_view text) {
                  inputLog.add({time, Entry::Kind::Serial, 0, 0, std::string(text)});
              }}),
      jack(firmware.board->couplingHertz, firmware.board->trebleHertz, options.wav) {
    std::sort(options.resets.begin(), options.resets.end());
    if (!options.report.empty())
        report.emplace(options.report);
    if (!modules.empty())
        addOns.emplace(
            *board, modules,
            AddOns::Outputs{[this](Time time, StereoLevel level) { jack.step(time, level); },
                            [this](Time time, StereoLevel level) {
                                analysis->Analysis::outputChanged(time, level);
                            }});
    startTrace();
}

Simulation::Parts::~Parts() {
    // A later one may use an earlier one.
    while (!attachments.empty())
        attachments.pop_back();
}

void Simulation::Parts::startTrace() {
    auto fresh = std::make_unique<Observer>(*this);
    if (analysis)
        fresh->inherit(*analysis);
    analysis = std::move(fresh);
    connectMonitors();
    nextTick = tickAfter(now());
}

void Simulation::Parts::connectMonitors() {
    fan_.monitors = {analysis.get()};
    for (size_t index = 0; index < taps.size(); ++index)
        if (taps[index] != nullptr && (!jumping_ || attachments[index]->keepsLevels()))
            fan_.monitors.push_back(taps[index]);
    system.setMonitor(fan_.monitors.size() == 1 ? *fan_.monitors.front() : fan_);
}

void Simulation::Parts::run(Time limit, const std::function<bool(Time)>& advance) {
    ensureHistory();
    const auto start = HostClock::now();
    limit = std::min(limit, options.duration);
    interrupted = false;
    system.takePause();
    attend();
    for (bool more = true; more && !stop && !interrupted && now() < limit;) {
        more = advance(std::min(limit, nextPause()));
        // Ticks lie on a grid of their own, so that the trace does not depend on `limit`.
        if (now() >= nextTick) {
            analysis->tick();
            if (nextTick % kRenderPeriod == 0)
                publish();
            nextTick = tickAfter(now());
            const History::HostTime spent = hostTime + (HostClock::now() - start);
            if (!isReplica && !system.halted() && history.wantsCheckpoint(spent))
                addCheckpoint(spent);
        }
        attend();
        interrupted = system.takePause() && !jumping_;
    }
    publish();
    hostTime += HostClock::now() - start;
}

Time Simulation::Parts::nextPause() const {
    Time next = nextTick;
    if (const Action* action = history.nextDue())
        next = std::min(next, action->time);
    if (resetsDone < options.resets.size())
        next = std::min(next, options.resets[resetsDone]);
    for (const auto& attachment : attachments)
        next = jumping_ ? next : std::min(next, attachment->nextVisit());
    return next;
}

void Simulation::Parts::attend() {
    noticeStop();
    for (; resetsDone < options.resets.size() && options.resets[resetsDone] <= now(); ++resetsDone)
        pressReset();
    while (const Action* action = history.nextDue()) {
        if (std::pair(now(), system.processor().counters().instructions) <
            std::pair(action->time, action->instructions))
            break;
        history.markDone();
        action->perform(*owner);
    }
    for (const auto& attachment : attachments) {
        if (!jumping_ && !finished && attachment->nextVisit() <= now()) {
            publish();
            attachment->visit();
        }
    }
}

void Simulation::Parts::noticeStop() {
    if (stop || (!system.halted() && now() < options.duration))
        return;
    publish();
    if (const auto& halt = system.halted())
        end(describeHalt(*halt, *firmware.image, system.processor()));
    else
        end({Stop::Reason::TimeUp, 0, "ran for " + formatTime(options.duration), ""});
}

void Simulation::Parts::end(Stop cause) {
    stop = std::move(cause);
    analysis->conclude();
}

void Simulation::Parts::pressReset() {
    if (finished || now() >= options.duration)
        return;
    inputLog.add({now(), Entry::Kind::Reset});
    stop.reset();
    system.resume();
    board->reset();
    if (addOns)
        addOns->reset();
    analysis->boardReset();
}

void Simulation::Parts::publish() {
    const bool recording = !jack.failure();
    if (addOns)
        addOns->mixUntil(elapsed());
    jack.renderUntil(elapsed());
    if (recording && jack.failure())
        tell({Notice::Kind::Host, now(), "the recording has stopped: " + *jack.failure()});
    const std::vector<Warning>& warnings = system.diagnostics().warnings();
    for (; warningsTold_ < warnings.size(); ++warningsTold_)
        tell(describeWarning(warnings[warningsTold_], *firmware.image));
}

void Simulation::Parts::act(std::function<void(Simulation&)> perform) {
    ensureHistory();
    // A change of the processor's clock moves its time to the new rate's nearest edge.
    Action action{now(), system.processor().counters().instructions, std::move(perform)};
    action.perform(*owner);
    history.record(std::move(action));
}

void Simulation::Parts::ensureHistory() {
    if (history.empty() && !isReplica)
        addCheckpoint(hostTime);
}

void Simulation::Parts::addCheckpoint(History::HostTime spent) {
    const auto start = HostClock::now();
    Checkpoint checkpoint{now(),
                          system.savedState().saveAfter(history.latestMachine()),
                          inputs.saveSerial(),
                          analysis->mark(),
                          jack.mark(),
                          consoleBytes,
                          history.actionsDone(),
                          inputLog.size(),
                          resetsDone,
                          scriptable};
    history.add(std::move(checkpoint), spent, HostClock::now() - start);
}

void Simulation::Parts::loadMachine(const Checkpoint& checkpoint) {
    system.savedState().restore(checkpoint.machine);
    inputs.restoreSerial(checkpoint.serial);
    resetsDone = checkpoint.resetsDone;
    nextTick = tickAfter(now());
    stop.reset();
}

void Simulation::Parts::jump(const std::function<void()>& move) {
    for (const auto& attachment : attachments)
        attachment->beforeJump();
    const auto setJumping = [this](bool jumping) {
        jumping_ = jumping;
        connectMonitors();
    };
    const auto land = [&] {
        setJumping(false);
        for (size_t index = 0; index < attachments.size(); ++index) {
            attachments[index]->afterJump();
            if (taps[index] != nullptr && attachments[index]->keepsLevels())
                tellLevels(*taps[index]);
        }
    };
    setJumping(true);
    try {
        move();
    } catch (const InputError&) {
        land();
        throw;
    }
    land();
}

void Simulation::Parts::tellLevels(Monitor& monitor) const {
    const ProfilePort* port = system.processor().profilePort();
    const auto handlers = port != nullptr ? port->handlers() : std::span<const InterruptSource>();
    for (size_t source = 0; source < system.interruptSources().size(); ++source)
        monitor.interruptLineChanged(now(), source,
                                     analysis->cpu().waitingOrRunning(source) &&
                                         std::count(handlers.begin(), handlers.end(), source) == 0);
    for (const InterruptSource source : handlers)
        monitor.handlerEntered(now(), source, system.processor().counters());
    monitor.sleepChanged(now(), port != nullptr && port->asleep());
    const FifoTotals fifo = analysis->audio().fifo;
    monitor.fifoLevelChanged(now(), fifo.level, fifo.capacity);
    monitor.outputChanged(now(), jack.mark().level);
}

void Simulation::Parts::tell(const Notice& notice) {
    notices.push_back(notice);
    if (listeners.notice)
        listeners.notice(notice);
}

void Simulation::Parts::print(std::string_view text) {
    console += text;
    consoleBytes += text.size();
    if (console.size() > 2 * kConsoleBytes)
        console.erase(0, console.size() - kConsoleBytes);
    if (listeners.console && !jumping_)
        listeners.console(text);
}

} // namespace tonebench
