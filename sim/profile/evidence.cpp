#include "sim/profile/evidence.h"

#include "sim/profile/figures.h"
#include "sim/profile/share.h"

#include <fmt/core.h>

#include <algorithm>

namespace tonebench {
namespace {

/// A kind of cost is called out from this share on, and a function is listed from that one.
constexpr double kDominant = 0.25;
constexpr double kWorthListing = 0.05;

/// Such as the dispatcher of interrupts.
bool isOfRunTime(const std::string& function) {
    return function.starts_with('_');
}

/// What some code is charged with: its own cycles and its helpers'.
template <typename Row>
Cycles chargeOf(const Row& row, bool withIdle) {
    return (withIdle ? row.self.cycles : row.self.busy()) + row.helpers;
}

std::vector<const FunctionProfile*> suspectsIn(const Profile& profile, bool withIdle) {
    // Without callers, a helper can only stand for itself.
    const auto& all = profile.functions;
    const bool knowsCallers =
        std::any_of(all.begin(), all.end(), [](const auto& each) { return each.helpers != 0; });
    std::vector<const FunctionProfile*> suspects;
    for (const FunctionProfile& function : all) {
        if (!function.name.starts_with('(') && !(function.isHelper && knowsCallers) &&
            chargeOf(function, withIdle) != 0)
            suspects.push_back(&function);
    }
    std::stable_sort(suspects.begin(), suspects.end(), [withIdle](const auto* a, const auto* b) {
        return chargeOf(*a, withIdle) > chargeOf(*b, withIdle);
    });
    return suspects;
}

const LineProfile* costliestLine(const Profile& profile, const std::string& function,
                                 bool withIdle) {
    const LineProfile* best = nullptr;
    for (const LineProfile& line : profile.lines) {
        if (line.function == function &&
            (best == nullptr || chargeOf(line, withIdle) > chargeOf(*best, withIdle)))
            best = &line;
    }
    return best;
}

/// The function whose calls of `callee` cost the most. Rows of the task table are none.
void findCaller(const CallNode& node, const std::string& callee, unsigned depth,
                std::pair<Cycles, std::string>& best) {
    for (const CallNode& child : node.children) {
        if (child.name == callee && child.total > best.first && node.name != callee)
            best = {child.total, depth >= 2 ? node.name : ""};
        findCaller(child, callee, depth + 1, best);
    }
}

/// The inside of a library is traced back to its entry, such as printf, and to who called that.
std::string callersOf(const Profile& profile, const std::string& function) {
    const auto callerOf = [&profile](const std::string& callee) {
        std::pair<Cycles, std::string> caller;
        findCaller(profile.tree, callee, 0, caller);
        return caller.second;
    };
    constexpr unsigned kMostSteps = 16;
    std::string entry = function;
    for (unsigned step = 0; step < kMostSteps && isOfRunTime(entry); ++step)
        entry = callerOf(entry);
    if (entry.empty() || isOfRunTime(entry))
        return {};
    const std::string caller = callerOf(entry);
    const bool known = !caller.empty() && !isOfRunTime(caller);
    if (entry != function)
        return fmt::format(" {} runs for {}{}.", function, entry,
                           known ? ", whose caller is " + caller : "");
    return known ? fmt::format(" The caller of {} is {}.", function, caller) : "";
}

/// On the costliest chain of calls, which leads through any dispatchers to the work.
std::string innermostOwnFunction(const Profile& profile) {
    std::string name;
    for (const CallNode* node = &profile.tree; !node->children.empty();) {
        node = &node->children.front();
        const FunctionProfile* function = profile.find(node->name);
        if (function != nullptr && !function->isHelper && !isOfRunTime(node->name))
            name = node->name;
    }
    return name;
}

std::string listOf(const Profile& profile, size_t most, bool withIdle) {
    const Cycles all = withIdle ? profile.cost.cycles : profile.cost.busy();
    std::string text;
    for (const FunctionProfile* function : suspectsIn(profile, withIdle)) {
        const double share = shareOf(chargeOf(*function, withIdle), all);
        if (most-- == 0 || (!text.empty() && share < kWorthListing))
            break;
        const LineProfile* line = costliestLine(profile, function->name, withIdle);
        const bool hasLine = line != nullptr && !line->file.empty();
        text += fmt::format("{}{} ({}{})", text.empty() ? "" : ", ", function->name,
                            wholePercent(share), hasLine ? ", most at " + line->place() : "");
    }
    return text;
}

std::string inFunction(const LineProfile& line) {
    return line.function.empty() ? "at " + line.place()
                                 : fmt::format("in {} ({})", line.function, line.place());
}

std::string calloutsFor(const Cost& cost, Cycles all) {
    const std::array<std::pair<Cycles, std::string_view>, 4> kinds{{
        {cost.softFloat, " Soft float takes {}: the processor has no hardware for this kind of "
                         "number, so use integers or a table."},
        {cost.division,
         " Division takes {}: multiply or shift instead, or divide once beforehand."},
        {cost.cacheMisses, " Cache misses take {}: the code or its data was not in the cache."},
        {cost.waitStates, " Wait states take {}: the processor waits for slow memory or for "
                          "peripheral registers. If it has caches, check that they are on."},
    }};
    std::string text;
    for (const auto& [cycles, sentence] : kinds) {
        if (shareOf(cycles, all) >= kDominant)
            text += fmt::format(fmt::runtime(sentence), wholePercent(shareOf(cycles, all)));
    }
    return text;
}

} // namespace

void addEvidence(Diagnosis& diagnosis, const Finding& finding, Evidence evidence) {
    diagnosis.profile = std::move(evidence.profile);
    const Profile& profile = diagnosis.profile;
    const auto blame = [&diagnosis](const LineProfile& line) {
        diagnosis.function = line.function;
        diagnosis.file = line.file;
        diagnosis.line = line.line;
    };
    if (finding.cause == Cause::NoRoom && evidence.endedAt) {
        blame(*evidence.endedAt);
        diagnosis.detail = fmt::format("The write is {}.", inFunction(*evidence.endedAt));
        return;
    }

    // A loop that only waits holds others up as much as work does.
    const bool withIdle = finding.cause == Cause::Masked || finding.cause == Cause::HeldUp ||
                          finding.form == Finding::Form::Waiting || profile.cost.busy() == 0;
    std::vector<const FunctionProfile*> suspects = suspectsIn(profile, withIdle);
    if (finding.form == Finding::Form::OtherPace) {
        const std::string maker = innermostOwnFunction(profile);
        std::stable_partition(suspects.begin(), suspects.end(),
                              [&maker](const auto* each) { return each->name == maker; });
    }
    const LineProfile* line =
        suspects.empty() ? nullptr : costliestLine(profile, suspects.front()->name, withIdle);
    if (line == nullptr)
        return;
    blame(*line);
    if (finding.form == Finding::Form::OtherPace) {
        diagnosis.detail = fmt::format("The samples are made {}.", inFunction(*line));
        return;
    }

    std::string& detail = diagnosis.detail;
    if (finding.cause == Cause::Masked && finding.form == Finding::Form::Once && evidence.maskedAt)
        detail = fmt::format("They were masked {}. ", inFunction(*evidence.maskedAt));
    detail += fmt::format("The time went to {}.", listOf(profile, 3, withIdle));
    detail += callersOf(profile, line->function);
    detail += calloutsFor(profile.cost, withIdle ? profile.cost.cycles : profile.cost.busy());
}

std::string busiestFunctions(const Profile& profile, size_t most) {
    return listOf(profile, most, false);
}

std::string notableCosts(const Cost& cost, double least) {
    std::string text;
    for (const auto& [name, cycles] : {std::pair("soft float", cost.softFloat),
                                       {"division", cost.division},
                                       {"cache misses", cost.cacheMisses},
                                       {"wait states", cost.waitStates}}) {
        if (const double share = shareOf(cycles, cost.busy()); cycles != 0 && share >= least)
            text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name, wholePercent(share));
    }
    return text;
}

} // namespace tonebench
