#include "sim/formats/midi_score.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace tonebench {
namespace {

constexpr int kHighestKey = 127;

/// The stretch in which `member` reaches `value`.
const TempoMap::Stretch& stretchAt(const std::vector<TempoMap::Stretch>& stretches,
                                   double TempoMap::Stretch::*member, double value) {
    const auto begun = [=](const TempoMap::Stretch& stretch) { return stretch.*member <= value; };
    return *(std::partition_point(stretches.begin() + 1, stretches.end(), begun) - 1);
}

/// The chosen notes, and the tempos that govern them, on one time line.
struct Timeline {
    std::vector<MidiNote> notes;
    std::vector<MidiTempo> tempos;
    bool drumsLeftOut = false;
};

bool isChosen(unsigned channel, const ScoreOptions& options) {
    if (channel == kDrumChannel)
        return options.drums || options.channels.contains(channel);
    return options.channels.empty() || options.channels.contains(channel);
}

Timeline merge(const MidiFile& file, const ScoreOptions& options) {
    for (const unsigned number : options.tracks) {
        if (number == 0 || number > file.tracks.size())
            throw InputError("{} has no track {}; choose from 1 to {}, which --list shows",
                             file.path, number, file.tracks.size());
    }
    Timeline timeline;
    uint64_t origin = 0;
    for (size_t index = 0; index < file.tracks.size(); ++index) {
        const MidiTrack& track = file.tracks[index];
        const bool chosen = options.tracks.empty() || options.tracks.contains(index + 1);
        if (file.sequential && !chosen)
            continue;
        if (file.sequential)
            timeline.tempos.push_back({origin, MidiFile::kDefaultTempo});
        for (const MidiTempo& tempo : track.tempos)
            timeline.tempos.push_back({origin + tempo.tick, tempo.microsecondsPerBeat});
        if (!chosen)
            continue;
        for (MidiNote note : track.notes) {
            note.startTick += origin;
            note.endTick += origin;
            if (isChosen(note.channel, options))
                timeline.notes.push_back(note);
            else
                timeline.drumsLeftOut |= note.channel == kDrumChannel;
        }
        if (file.sequential)
            origin += track.endTick;
    }

    std::stable_sort(timeline.tempos.begin(), timeline.tempos.end(),
                     [](const MidiTempo& a, const MidiTempo& b) { return a.tick < b.tick; });
    // A note of no length goes first, as it leaves its voice free. A chord goes from the top down,
    // so that the first voice tends to carry the melody.
    const auto rank = [](const MidiNote& note) {
        return std::tuple(note.startTick, note.endTick != note.startTick, -note.key);
    };
    std::stable_sort(timeline.notes.begin(), timeline.notes.end(),
                     [&rank](const MidiNote& a, const MidiNote& b) { return rank(a) < rank(b); });
    return timeline;
}

uint8_t transposedKey(const MidiFile& file, const MidiNote& note, int semitones) {
    const int64_t key = int64_t{note.key} + (note.channel == kDrumChannel ? 0 : semitones);
    if (key < 0 || key > kHighestKey)
        throw InputError("{}: note {} would become {}, outside 0 to {}; transpose by less",
                         file.path, note.key, key, kHighestKey);
    return key;
}

/// Gives each note the lowest voice that is free. As the notes come in order of their starts, a
/// new voice opens only when all others sound, so no fewer would do.
class Dealer {
public:
    Dealer(std::vector<std::vector<ScoreNote>>& voices, size_t limit)
        : voices_(voices), limit_(limit) {}

    void deal(const ScoreNote& note) {
        for (; !busy_.empty() && busy_.begin()->first <= note.start; busy_.erase(busy_.begin()))
            free_.insert(busy_.begin()->second);
        if (free_.empty() && voices_.size() < limit_) {
            free_.insert(voices_.size());
            voices_.emplace_back();
        }
        if (free_.empty() && !makeRoom(note))
            return;
        const size_t voice = free_.extract(free_.begin()).value();
        voices_[voice].push_back(note);
        busy_.emplace(note.end, voice);
    }

    /// Notes that the limit has shortened or left out.
    size_t casualties() const { return casualties_; }

private:
    /// Ends the note that has sounded longest.
    bool makeRoom(const ScoreNote& note) {
        ++casualties_;
        const auto oldest =
            std::min_element(voices_.begin(), voices_.end(), [](const auto& a, const auto& b) {
                return a.back().start < b.back().start;
            });
        if (oldest->back().start == note.start || note.end == note.start)
            return false;
        const size_t voice = oldest - voices_.begin();
        busy_.erase({oldest->back().end, voice});
        free_.insert(voice);
        oldest->back().end = note.start;
        return true;
    }

    std::vector<std::vector<ScoreNote>>& voices_;
    size_t limit_;
    size_t casualties_ = 0;
    std::set<size_t> free_;
    std::set<std::pair<double, size_t>> busy_; ///< Each with the end of its note.
};

} // namespace

void TempoMap::change(double beat, double secondsPerBeat) {
    if (beat <= stretches_.back().beat)
        stretches_.back().secondsPerBeat = secondsPerBeat;
    else if (secondsPerBeat != stretches_.back().secondsPerBeat)
        stretches_.push_back({beat, secondsAt(beat), secondsPerBeat});
}

double TempoMap::secondsAt(double beat) const {
    const Stretch& stretch = stretchAt(stretches_, &Stretch::beat, beat);
    return stretch.second + (beat - stretch.beat) * stretch.secondsPerBeat;
}

double TempoMap::beatsAt(double second) const {
    const Stretch& stretch = stretchAt(stretches_, &Stretch::second, second);
    return stretch.beat + (second - stretch.second) / stretch.secondsPerBeat;
}

Score arrange(const MidiFile& file, const ScoreOptions& options) {
    const Timeline timeline = merge(file, options);
    const bool trim = !options.keepSilence && !timeline.notes.empty();
    const auto origin = static_cast<double>(trim ? timeline.notes.front().startTick : 0);
    const auto beatOf = [&](uint64_t tick) {
        return (static_cast<double>(tick) - origin) / file.ticksPerBeat;
    };
    const auto secondsOf = [&](uint32_t microseconds) {
        return microseconds / 1e6 / options.speed;
    };

    Score score;
    score.tempo = TempoMap(secondsOf(MidiFile::kDefaultTempo));
    for (const MidiTempo& tempo : timeline.tempos)
        score.tempo.change(beatOf(tempo.tick), secondsOf(tempo.microsecondsPerBeat));

    // Rounding must not let a sliver of the note that starts at the cut through.
    constexpr double kSliver = 1e-9;
    const double cut = options.seconds ? score.tempo.beatsAt(*options.seconds) : HUGE_VAL;
    Dealer dealer(score.voices, options.maxVoices);
    for (const MidiNote& note : timeline.notes) {
        if (beatOf(note.startTick) > cut - kSliver)
            break;
        dealer.deal({beatOf(note.startTick), std::min(beatOf(note.endTick), cut),
                     transposedKey(file, note, options.transpose), note.velocity});
    }
    for (const std::vector<ScoreNote>& voice : score.voices)
        score.beats = std::max(score.beats, voice.back().end);

    if (dealer.casualties() != 0)
        score.warnings.push_back(
            fmt::format("{}: the limit on voices shortens or drops {} of the notes", file.path,
                        dealer.casualties()));
    if (score.voices.empty())
        score.warnings.push_back(fmt::format("{}: no notes are left; {}", file.path,
                                             timeline.drumsLeftOut ? "--drums keeps the drums"
                                                                   : "--list shows what it holds"));
    return score;
}

} // namespace tonebench
