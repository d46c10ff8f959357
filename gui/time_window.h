#pragma once

#include "sim/kernel/time.h"

namespace tonebench::gui {

/// The part of a run that the graphs show. It never leaves the run, however it is moved.
class TimeWindow {
public:
    static constexpr Time kShortest = kMicrosecond;
    static constexpr Time kUsual = 5 * kSecond;

    Time begin() const { return begin_; }
    Time end() const { return begin_ + span_; }
    Time span() const { return span_; }
    /// The moment that lies `share` of the way across.
    Time at(double share) const;

    /// Whether it keeps the newest moment in view.
    bool following() const { return mode_ != Mode::Still; }
    bool showsWholeRun() const { return mode_ == Mode::WholeRun; }

    /// The run has reached `now`.
    void advance(Time now);
    void follow(bool on);
    void showWholeRun();
    void centreOn(Time time, Time span);
    /// Scales the span by `factor`, while the moment `share` of the way across stays in place.
    void zoom(double factor, double share);
    /// Moves later by `share` of the span. Arriving at the newest moment follows it again.
    void pan(double share);

private:
    enum class Mode : uint8_t { Follow, WholeRun, Still };

    Time latestBegin() const { return now_ > span_ ? now_ - span_ : 0; }
    void moveTo(double begin);

    Mode mode_ = Mode::Follow;
    Time now_ = 0;
    Time begin_ = 0;
    Time span_ = kUsual;
};

} // namespace tonebench::gui
