#pragma once

#include "gui/timing_graphs.h"
#include "sim/runner/status.h"

class QLabel;

namespace tonebench::gui {

/// The timing graphs under the buttons that move them. Those are its actions(), for a menu to
/// share.
class TimingPage : public QWidget {
public:
    explicit TimingPage(QWidget* parent = nullptr);

    TimingGraphs& graphs() { return *graphs_; }
    /// Explains the chosen loss.
    QAction* why() { return why_; }
    void refresh(const Status& status);

private:
    TimingGraphs* graphs_;
    QLabel* span_;
    QAction* follow_;
    QAction* wholeRun_;
    QAction* previousLoss_;
    QAction* nextLoss_;
    QAction* why_;
};

} // namespace tonebench::gui
