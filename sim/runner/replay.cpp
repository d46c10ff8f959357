#include "sim/runner/replay.h"

#include "sim/analysis/analysis.h"
#include "sim/profile/profiler.h"
#include "sim/runner/simulation.h"

namespace tonebench {
namespace {

/// The profiler starts so much earlier, to learn who has called the code that the stretch opens in.
constexpr double kLeadInCycles = 100'000;
/// Between two looks at the flag.
constexpr Time kPiece = kMillisecond;

using Switches = std::vector<TaskActivity::Switch>;

size_t taskAt(const Switches& switches, Time time) {
    const auto later = std::partition_point(switches.begin(), switches.end(),
                                            [time](const auto& each) { return each.time <= time; });
    return later == switches.begin() ? 0 : (later - 1)->task;
}

void runUntil(Simulation& replica, Time limit, const std::atomic<bool>* cancelled) {
    while (replica.now() < limit && (cancelled == nullptr || !*cancelled)) {
        const Time before = replica.now();
        replica.runUntil(std::min(limit, before + kPiece));
        if (replica.now() == before)
            return;
    }
}

LineProfile lineAt(CodeNames& names, uint32_t pc) {
    const Routine* routine = names.at(pc);
    const SourceLine source = names.lineAt(pc).value_or(SourceLine{});
    return {routine != nullptr ? routine->name : "", source.file, source.line, pc, {}};
}

struct Replay {
    std::function<std::unique_ptr<Simulation>()> makeReplica;
    Time leadIn;
    Time from;
    Time to;
    std::optional<Actor> only;
    Switches switches;
    ActorNames names;

    Evidence operator()(const std::atomic<bool>* cancelled) const {
        const std::unique_ptr<Simulation> replica = makeReplica();
        ProfilePort* port = replica->system().processor().profilePort();
        if (port == nullptr || replica->now() >= to)
            return {};
        runUntil(*replica, leadIn, cancelled);
        const Image& image = *replica->firmware().image;
        Profiler profiler(image, [&] { return taskAt(switches, replica->now()); });
        port->setSink(&profiler);
        runUntil(*replica, from, cancelled);
        port->setSink(&profiler);
        profiler.clearCounts();
        const Time start = replica->now();
        const std::optional<uint32_t> maskedAt = profiler.maskedAt();
        runUntil(*replica, to, cancelled);
        port->setSink(nullptr);

        Evidence evidence{profiler.tree().summarize(names, only), {}, {}};
        evidence.profile.exact = true;
        evidence.profile.from = start;
        evidence.profile.to = replica->now();
        CodeNames code(image);
        if (const std::optional<uint32_t> pc = maskedAt ? maskedAt : profiler.maskedAt())
            evidence.maskedAt = lineAt(code, *pc);
        evidence.endedAt = lineAt(code, profiler.lastPc());
        return evidence;
    }
};

} // namespace

ActorNames actorNamesOf(const Simulation& simulation) {
    return [handlers = simulation.system().interruptSources(),
            tasks = simulation.analysis().tasks().names()](Actor actor) {
        const std::vector<std::string>& names = actor.isHandler ? handlers : tasks;
        return actor.number < names.size() ? names[actor.number] : "?";
    };
}

Insight::Job<Evidence> replayOf(const Simulation& simulation, Time from, Time to,
                                std::optional<Actor> only, Time leastLeadIn) {
    const Time earliest = simulation.earliestRewind();
    from = std::max(from, earliest);
    to = std::min(to, simulation.now());
    if (from >= to)
        return [](const std::atomic<bool>* /*cancelled*/) { return Evidence{}; };
    const double hertz = std::max(simulation.analysis().cpuHertzAt(from), 1e6);
    const Time leadIn =
        from - std::min(from - earliest,
                        std::max(leastLeadIn, static_cast<Time>(kLeadInCycles / hertz * kSecond)));
    return Replay{simulation.replicaMaker(leadIn),
                  leadIn,
                  from,
                  to,
                  only,
                  simulation.analysis().tasks().switches(leadIn, to),
                  actorNamesOf(simulation)};
}

} // namespace tonebench
