#include "sim/runner/simulation.h"

#include "sim/analysis/analysis.h"
#include "sim/analysis/csv_export.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"
#include "sim/runner/inputs.h"
#include "sim/runner/jack.h"
#include "sim/runner/messages.h"
#include "sim/runner/report.h"

#include <chrono>
#include <utility>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

constexpr size_t kConsoleBytes = size_t{64} << 10;
constexpr Time kRenderPeriod = 16 * Analysis::kTickPeriod;
/// How long a step waits for a sleeping processor.
constexpr Time kLongestStep = 100 * kMillisecond;

static_assert(Simulation::kFrameRate == WavWriter::kRate);

std::unique_ptr<Board> buildBoard(const Firmware& firmware, const RunOptions& options) {
    auto board =
        firmware.board->create(checkSettings(*firmware.board, options.settings), options.engine);
    board->load(*firmware.image);
    return board;
}

} // namespace

class Simulation::Parts {
public:
    /// The analysis itself takes the machine's calls, to spare the frequent ones a second dispatch.
    class Observer final : public Analysis {
    public:
        explicit Observer(Parts& parts) : Analysis(parts.system), parts_(parts) {}

        void outputChanged(Time time, StereoLevel level) override {
            Analysis::outputChanged(time, level);
            parts_.jack.step(time, level);
        }
        void consoleWritten(std::string_view text) override { parts_.print(text); }

    private:
        Parts& parts_;
    };

    Parts(Firmware chosen, RunOptions asked)
        : firmware(std::move(chosen)), options(std::move(asked)),
          info(configured(*firmware.board, options.settings)), board(buildBoard(firmware, options)),
          system(board->system()), inputs(info, *board, options,
                                          {[this](Time time, size_t control, bool held) {
                                               analysis->controlChanged(time, control, held);
                                           },
                                           [this](Time time, size_t control, bool clockwise) {
                                               analysis->knobStepped(time, control, clockwise);
                                           }}),
          jack(firmware.board->couplingHertz, firmware.board->trebleHertz, options.wav) {
        if (!options.report.empty())
            report.emplace(options.report);
        startTrace();
    }

    Time now() const { return system.processor().time(); }
    /// The last instruction may reach a little beyond the run's duration.
    Time elapsed() const { return std::min(now(), options.duration); }
    Expression compile(const std::string& text) const {
        return {text, *firmware.image, system.processor()};
    }

    void startTrace() {
        auto fresh = std::make_unique<Observer>(*this);
        if (analysis)
            fresh->inherit(*analysis);
        analysis = std::move(fresh);
        system.setMonitor(*analysis);
        nextTick = tickAfter(now());
    }

    /// Calls `advance` with a limit until it returns false, the run stops or `limit` is reached.
    template <typename Advance>
    void run(Time limit, Advance advance) {
        const auto start = std::chrono::steady_clock::now();
        limit = std::min(limit, options.duration);
        for (bool more = true; more && !stop && !system.halted() && now() < limit;) {
            more = advance(std::min(limit, nextTick));
            // Ticks lie on a grid of their own, so that the trace does not depend on `limit`.
            if (now() >= nextTick) {
                analysis->tick();
                if (nextTick % kRenderPeriod == 0)
                    publish();
                nextTick = tickAfter(now());
            }
        }
        publish();
        if (!stop && system.halted())
            end(describeHalt(*system.halted(), *firmware.image, system.processor()));
        else if (!stop && now() >= options.duration)
            end({Stop::Reason::TimeUp, 0, "ran for " + formatTime(options.duration), ""});
        hostTime += std::chrono::steady_clock::now() - start;
    }

    void end(Stop cause) {
        stop = std::move(cause);
        analysis->conclude();
    }

    void publish() {
        const bool recording = !jack.failure();
        jack.renderUntil(elapsed());
        if (recording && jack.failure())
            tell({Notice::Kind::Host, now(), "the recording has stopped: " + *jack.failure()});
        const std::vector<Warning>& warnings = system.diagnostics().warnings();
        for (; warningsTold < warnings.size(); ++warningsTold)
            tell(describeWarning(warnings[warningsTold], *firmware.image));
    }

    Firmware firmware;
    RunOptions options;
    BoardInfo info;
    std::unique_ptr<Board> board;
    System& system;
    Inputs inputs;
    Jack jack;
    std::optional<OutputFile> report;
    std::unique_ptr<Observer> analysis;

    Time nextTick = 0;
    std::optional<Stop> stop;
    bool finished = false;
    std::chrono::duration<double> hostTime{};

    Listeners listeners;
    std::string console;
    std::vector<Notice> notices;
    size_t warningsTold = 0;

private:
    static Time tickAfter(Time time) {
        return (time / Analysis::kTickPeriod + 1) * Analysis::kTickPeriod;
    }
    void tell(const Notice& notice) {
        notices.push_back(notice);
        if (listeners.notice)
            listeners.notice(notice);
    }
    void print(std::string_view text) {
        console += text;
        if (console.size() > 2 * kConsoleBytes)
            console.erase(0, console.size() - kConsoleBytes);
        if (listeners.console)
            listeners.console(text);
    }
};

Simulation::Simulation(Firmware firmware, RunOptions options) {
    checkDistinctFiles(std::array{firmware.path, options.wav, options.report});
    parts_ = std::make_unique<Parts>(std::move(firmware), std::move(options));
    for (const std::string& probe : parts_->options.probes)
        addProbe(probe);
    const auto& bundled = parts_->firmware.bundled;
    const std::string& starved = parts_->options.starved;
    setStarvedCondition(starved.empty() && bundled ? bundled->starved : starved);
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

void Simulation::reset() {
    if (parts_->finished || now() >= parts_->options.duration)
        return;
    parts_->stop.reset();
    parts_->system.resume();
    parts_->board->reset();
    parts_->analysis->boardReset();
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
    if (parts_->report) {
        parts_->report->write(reportOf(*this));
        parts_->report->commit();
    }
    if (const auto& failure = parts_->jack.failure())
        throw InputError("{}", *failure);
}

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
    parts_->system.savedState().restore({{snapshot.parts.begin(), own}});
    parts_->inputs.restoreSerial(own[0]);
    parts_->startTrace();
    parts_->analysis->Analysis::outputChanged(now(), parts_->jack.restore(own[1], now()));
    if (!parts_->finished)
        parts_->stop.reset();
}

void Simulation::setControl(size_t control, double value) {
    parts_->inputs.setByHand(control, value);
}

void Simulation::turnKnob(size_t control, int detents) {
    parts_->inputs.turnByHand(control, detents);
}

void Simulation::sendSerial(std::string_view bytes) {
    parts_->inputs.sendSerial(bytes);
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

} // namespace tonebench
