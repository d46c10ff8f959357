#include "sim/profile/loss_groups.h"

#include "sim/profile/triage.h"

namespace tonebench {
namespace {

/// Losses that follow an examined one so closely, with no long row among them, share its cause.
constexpr Time kClose = kMillisecond;
constexpr size_t kLongRow = 4;
constexpr size_t kMostGroups = 32;

/// The end of the losses that one finding stands for.
size_t endOfBatch(const Series& losses, size_t first, const Finding& finding) {
    size_t end = std::max(losses.pointAt(finding.lastOfEpisode + 1), first + 1);
    const size_t longRow = 2 * (end - first) + kLongRow;
    const double sameRow = finding.sampleRate > 0 ? 1.5 * kSecond / finding.sampleRate : 0;
    size_t rowStart = end;
    for (; end < losses.pointCount(); ++end) {
        const Time time = losses.timeOfPoint(end);
        if (static_cast<double>(time - losses.timeOfPoint(end - 1)) > sameRow)
            rowStart = end;
        if (end - rowStart >= longRow || (rowStart == end && time >= finding.loss.time + kClose))
            return rowStart;
    }
    return end;
}

} // namespace

bool LossGroups::catchUp(const Analysis& analysis, const ClockCheck& clocks, Time until) {
    bool changed = false;
    for (const Loss kind : {Loss::Underrun, Loss::Starved, Loss::Dropped}) {
        const Series& losses = analysis.log().lossesOf(kind);
        const uint64_t total = analysis.log().lossTotals()[kind];
        while (taken_[kind] < total) {
            const uint64_t left = total - taken_[kind];
            const uint64_t forgotten = left - std::min<uint64_t>(left, losses.pointCount());
            const size_t first = losses.pointCount() - (left - forgotten);
            if (first == losses.pointCount() || losses.timeOfPoint(first) > until)
                break;
            Finding finding = examineLoss(analysis, {losses.timeOfPoint(first), kind});
            clocks.review(finding);
            const size_t end = endOfBatch(losses, first, finding);
            changed |= add(finding, forgotten + end - first, losses.timeOfPoint(end - 1));
            taken_[kind] += forgotten + end - first;
        }
    }
    return changed;
}

bool LossGroups::add(const Finding& finding, uint64_t count, Time last) {
    auto group = std::find_if(groups_.begin(), groups_.end(),
                              [&](const Group& each) { return each.example.sameCauseAs(finding); });
    if (group == groups_.end() && groups_.size() >= kMostGroups)
        group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& each) {
            return each.example.loss.kind == finding.loss.kind;
        });
    if (group == groups_.end()) {
        groups_.push_back({count, finding.loss.time, last, finding, count});
        return true;
    }
    group->count += count;
    group->last = last;

    // Of hold-ups the longest tells the most. Of slow code a typical case does, and the first one
    // seldom is: the caches were cold.
    const bool isHoldUp = finding.cause == Cause::HeldUp || finding.cause == Cause::Masked;
    const bool isBetter = isHoldUp ? finding.spent > group->example.spent * 9 / 8
                                   : group->count >= 2 * group->countAtExample;
    if (!isBetter || !group->example.sameCauseAs(finding))
        return false;
    group->example = finding;
    group->countAtExample = group->count;
    return true;
}

} // namespace tonebench
