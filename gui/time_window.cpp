#include "gui/time_window.h"

#include <algorithm>

namespace tonebench::gui {

Time TimeWindow::at(double share) const {
    return begin_ + static_cast<Time>(std::clamp(share, 0.0, 1.0) * double(span_));
}

void TimeWindow::advance(Time now) {
    now_ = now;
    if (mode_ == Mode::WholeRun)
        span_ = std::max(now, kShortest);
    // A rewind may have taken away all that was in view.
    if (following() || begin_ > now)
        begin_ = latestBegin();
}

void TimeWindow::follow(bool on) {
    if (on && mode_ == Mode::WholeRun)
        span_ = kUsual;
    mode_ = on ? Mode::Follow : Mode::Still;
    advance(now_);
}

void TimeWindow::showWholeRun() {
    mode_ = Mode::WholeRun;
    advance(now_);
}

void TimeWindow::centreOn(Time time, Time span) {
    mode_ = Mode::Still;
    span_ = std::max(span, kShortest);
    begin_ = time - std::min(time, span_ / 2);
}

void TimeWindow::zoom(double factor, double share) {
    const auto anchor = double(at(share));
    const auto longest = double(std::max(now_, kUsual));
    span_ = static_cast<Time>(std::clamp(double(span_) * factor, double(kShortest), longest));
    if (mode_ == Mode::WholeRun && factor < 1)
        mode_ = Mode::Follow;
    moveTo(anchor - share * double(span_));
    advance(now_);
}

void TimeWindow::pan(double share) {
    moveTo(double(begin_) + share * double(span_));
    if (begin_ < latestBegin())
        mode_ = Mode::Still;
    else if (share > 0 && mode_ == Mode::Still)
        mode_ = Mode::Follow;
}

void TimeWindow::moveTo(double begin) {
    begin_ =
        begin >= double(latestBegin()) ? latestBegin() : static_cast<Time>(std::max(begin, 0.0));
}

} // namespace tonebench::gui
