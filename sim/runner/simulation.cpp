#include "sim/runner/simulation.h"

#include "sim/analysis/csv_export.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/kernel/error.h"
#include "sim/kernel/pin.h"
#include "sim/runner/insight.h"
#include "sim/runner/messages.h"
#include "sim/runner/report.h"
#include "sim/runner/scope_probes.h"
#include "sim/runner/simulation_parts.h"
#include "sim/runner/vcd_recording.h"

namespace tonebench {
namespace fs = std::filesystem;
namespace {

/// How long a step waits for a sleeping processor.
constexpr Time kLongestStep = 100 * kMillisecond;

} // namespace

Simulation::Simulation(Firmware firmware, RunOptions options) {
    const OverwriteGuard guard;
    OverwriteGuard::noteInput(firmware.path);
    parts_ = std::make_unique<Parts>(std::move(firmware), std::move(options));
    parts_->owner = this;
    for (const std::string& probe : parts_->options.probes)
        addProbe(probe);
    if (!parts_->options.scope.empty())
        attach(std::make_unique<ScopeProbes>(*this));
    const auto& bundled = parts_->firmware.bundled;
    const std::string& starved = parts_->options.starved;
    setStarvedCondition(starved.empty() && bundled ? bundled->starved : starved);
    attach(std::make_unique<Insight>(*this));
    if (!parts_->options.vcd.empty())
        attach(std::make_unique<VcdRecording>(parts_->options.vcd, system())).failed =
            [this](const std::string& why) {
                if (const auto& listener = listeners().notice)
                    listener({Notice::Kind::Host, now(), "the waveforms have stopped: " + why});
            };
    OverwriteGuard::checkOpenOutputs();
}

Simulation::Simulation(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {
    parts_->owner = this;
}

Simulation::~Simulation() = default;

const Firmware& Simulation::firmware() const {
    return parts_->firmware;
}

const BoardInfo& Simulation::boardInfo() const {
    return parts_->info;
}

const RunOptions& Simulation::options() const {
    return parts_->options;
}

Time Simulation::now() const {
    return parts_->now();
}

void Simulation::runUntil(Time limit) {
    parts_->run(limit, [this](Time until) {
        // A replayed action may lie beyond an instruction that takes no time.
        if (until <= now())
            parts_->system.step(until);
        else
            parts_->system.runUntil(until);
        return true;
    });
}

void Simulation::step() {
    System& system = parts_->system;
    const auto position = [&system] {
        return std::pair(system.processor().counters().instructions, system.processor().pc());
    };
    const auto before = position();
    parts_->run(now() + kLongestStep, [&](Time until) {
        system.step(until);
        return position() == before;
    });
}

void Simulation::interruptRun() {
    parts_->system.pause();
}

bool Simulation::interrupted() const {
    return parts_->interrupted;
}

void Simulation::reset() {
    parts_->act([](Simulation& simulation) { simulation.parts_->pressReset(); });
}

const std::optional<Stop>& Simulation::stopped() const {
    return parts_->stop;
}

void Simulation::finish() {
    if (std::exchange(parts_->finished, true))
        return;
    if (!parts_->stop)
        parts_->end({Stop::Reason::User, 0, "stopped after " + formatTime(now()), ""});
    parts_->publish();
    parts_->jack.finish();
    // One file that fails must not cost the others.
    std::optional<std::string> failure = parts_->jack.failure();
    for (const auto& attachment : parts_->attachments) {
        try {
            attachment->finish();
        } catch (const InputError& error) {
            failure = failure.value_or(error.what());
        }
    }
    if (parts_->report) {
        parts_->report->write(reportOf(*this));
        parts_->report->commit();
    }
    if (failure)
        throw InputError("{}", *failure);
}

void Simulation::setControl(size_t control, double value) {
    parts_->act(
        [=](Simulation& simulation) { simulation.parts_->inputs.setByHand(control, value); });
}

void Simulation::turnKnob(size_t control, int detents) {
    parts_->act(
        [=](Simulation& simulation) { simulation.parts_->inputs.turnByHand(control, detents); });
}

void Simulation::sendSerial(std::string_view bytes) {
    parts_->act([text = std::string(bytes)](Simulation& simulation) {
        simulation.parts_->inputs.sendSerial(text);
    });
}

size_t Simulation::serialBacklog() const {
    return parts_->inputs.serialBacklog();
}

void Simulation::addProbe(const std::string& expression) {
    analysis().addProbe(parts_->compile(expression));
}

void Simulation::removeProbe(const std::string& expression) {
    analysis().removeProbe(expression);
}

std::vector<std::string> Simulation::probes() const {
    return analysis().probes();
}

void Simulation::setStarvedCondition(const std::string& condition) {
    analysis().setStarvedCondition(condition.empty() ? std::nullopt
                                                     : std::optional(parts_->compile(condition)));
}

std::string Simulation::starvedCondition() const {
    return analysis().starvedCondition();
}

const PinTrace& Simulation::watchPin(std::string_view name) {
    const NamedPin* pin = system().findPin(name);
    if (pin == nullptr)
        throw InputError("the board {0} has no pin '{1}'; `tonebench list {0}` names its pins",
                         boardInfo().name, name);
    for (const Parts::WatchedPin& watched : parts_->pins)
        if (watched.trace.name() == pin->name)
            return watched.trace;
    parts_->pins.push_back({*pin->net, {pin->name, now(), pin->net->high()}});
    PinTrace& trace = parts_->pins.back().trace;
    pin->net->onChange(
        [&trace, &machine = system()](bool high) { trace.add(machine.now(), high); });
    trace.add(now(), pin->net->high());
    return trace;
}

Status Simulation::status() const {
    const Processor& processor = parts_->system.processor();
    Status status;
    status.time = parts_->elapsed();
    status.hostSeconds = parts_->hostTime.count();
    status.speed = status.hostSeconds > 0 ? toSeconds(status.time) / status.hostSeconds : 0;
    status.load = analysis().recentLoad();
    status.cpuHertz = processor.frequency().hertz();
    status.counters = processor.counters();
    status.cycles = status.counters.cycles;
    status.audio = analysis().audio();
    status.recentLosses = analysis().lossesSince(now() - std::min(now(), kSecond));
    status.sounding = analysis().sounding();
    for (size_t index = 0; index < boardInfo().indicators.size(); ++index)
        status.indicators.push_back(
            boardInfo().indicators[index].isDisplay() ? 0 : parts_->board->indicator(index));
    status.controls = parts_->inputs.controlValues();
    status.knobPositions = parts_->inputs.knobPositions();
    status.stop = parts_->stop;
    return status;
}

Picture Simulation::picture(size_t indicator) const {
    return boardInfo().indicators.at(indicator).isDisplay() ? parts_->board->picture(indicator)
                                                            : Picture{};
}

TraceView Simulation::trace(const TraceQuery& query) const {
    return analysis().view(query);
}

SlackHistogram Simulation::slackHistogram() const {
    return analysis().log().histogram();
}

std::vector<InterruptStatistics> Simulation::interrupts() const {
    return analysis().interrupts();
}

std::optional<LossEvent> Simulation::nextLoss(Time after) const {
    return analysis().log().nextLoss(after);
}

std::optional<LossEvent> Simulation::previousLoss(Time before) const {
    return analysis().log().previousLoss(before);
}

void Simulation::exportCsv(const fs::path& path, Time from, Time to) const {
    writeCsv(path, from, to, controlNames(boardInfo()),
             [this](const auto& read) { read(analysis()); });
}

std::string Simulation::describePosition() const {
    const Processor& processor = parts_->system.processor();
    return fmt::format("{}: {}", describePlace(*firmware().image, processor.pc()),
                       processor.disassemble(processor.pc()));
}

const Processor& Simulation::processor() const {
    return parts_->system.processor();
}

std::vector<StereoLevel> Simulation::recentAudio(size_t frames) const {
    return parts_->jack.recent(frames);
}

const std::string& Simulation::console() const {
    return parts_->console;
}

const std::vector<Notice>& Simulation::notices() const {
    return parts_->notices;
}

Simulation::Listeners& Simulation::listeners() {
    return parts_->listeners;
}

void Simulation::tapSound(StepRenderer* renderer) {
    parts_->jack.tap(renderer, now());
}

Analysis& Simulation::analysis() {
    return *parts_->analysis;
}

const Analysis& Simulation::analysis() const {
    return *parts_->analysis;
}

System& Simulation::system() const {
    return parts_->system;
}

Board& Simulation::board() const {
    return *parts_->board;
}

void Simulation::adopt(std::unique_ptr<Attachment> attachment) {
    Monitor* tap = parts_->taps.emplace_back(attachment->monitor());
    if (tap != nullptr && attachment->keepsLevels())
        parts_->tellLevels(*tap);
    parts_->attachments.push_back(std::move(attachment));
    parts_->connectMonitors();
}

void Simulation::detach(const Attachment& attachment) {
    auto& all = parts_->attachments;
    const auto found = std::find_if(all.begin(), all.end(),
                                    [&](const auto& each) { return each.get() == &attachment; });
    if (found == all.end())
        return;
    const std::unique_ptr<Attachment> leaving = std::move(*found);
    parts_->taps.erase(parts_->taps.begin() + (found - all.begin()));
    all.erase(found);
    parts_->connectMonitors();
}

const std::vector<std::unique_ptr<Attachment>>& Simulation::attachments() const {
    return parts_->attachments;
}

} // namespace tonebench
