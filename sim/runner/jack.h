#pragma once

#include "sim/audio/step_renderer.h"
#include "sim/audio/wav_writer.h"
#include "sim/kernel/saved_state.h"

#include <optional>

namespace tonebench {

/// What the audio jack plays: rendered, recorded, and remembered for a second.
class Jack {
public:
    struct Mark {
        StepRenderer renderer;
        StereoLevel level;
        uint64_t framesMade;
    };

    /// An empty path records nothing. Throws InputError if the file cannot be made.
    Jack(double couplingHertz, double trebleHertz, const std::string& wavPath);

    void step(Time time, StereoLevel level) {
        level_ = level;
        renderer_.step(time, level);
        if (tap_ != nullptr)
            tap_->step(time, level);
    }
    /// A second renderer that is to follow from `now` on, or null.
    void tap(StepRenderer* renderer, Time now);
    StepRenderer* tapped() const { return tap_; }
    Mark mark() const { return {renderer_, level_, framesMade_}; }
    /// Goes on exactly as it did from a mark. What it has made since is taken back.
    void returnTo(const Mark& mark);
    /// The converter's level, which it does not tell again after a restore.
    Snapshot::Part save() const;
    StereoLevel restore(const Snapshot::Part& part, Time now);
    void renderUntil(Time time);
    std::vector<StereoLevel> recent(size_t frames) const;

    /// Why the recording broke off, if it did. The run goes on without it.
    const std::optional<std::string>& failure() const { return failure_; }
    /// Completes the recording.
    void finish();

private:
    template <typename Action>
    void record(Action action);

    StepRenderer renderer_;
    StepRenderer* tap_ = nullptr;
    StereoLevel level_;
    std::vector<StereoLevel> frames_;
    uint64_t framesMade_ = 0;
    std::optional<WavWriter> wav_;
    std::optional<std::string> failure_;
};

} // namespace tonebench
