#pragma once

#include "sim/debug/debugger.h"
#include "sim/runner/live_simulation.h"

#include <QObject>

class QAction;
class QComboBox;
class QMenu;
class QToolBar;

namespace tonebench::gui {

class Workbench;

/// Running, pausing and stepping, forwards and backwards. While GDB is attached they are its own.
class RunControls : public QObject {
public:
    RunControls(QMenu& menu, QToolBar& tools, Workbench& workbench);

    /// `live` must outlive its use here.
    void attach(LiveSimulation& live);
    void refresh(const LiveStatus& status);
    /// Pauses at that moment, or says why it cannot.
    void rewind(Time time);

    bool gdbAttached() const { return gdbAttached_; }
    bool searching() const { return searchTimer_ != 0; }

protected:
    /// Looks through the next piece of the past.
    void timerEvent(QTimerEvent* event) override;

private:
    void addSteps(QMenu& menu);
    void addPace(QMenu& menu, QToolBar& tools);
    void pause();
    void step(debug::Step step);
    /// Without a step, to the latest breakpoint.
    void goBack(std::optional<debug::Step> step);
    void endSearch();

    Workbench& workbench_;
    LiveSimulation* live_ = nullptr;
    QAction* runOrPause_;
    QAction* stepSample_;
    QAction* reset_;
    QComboBox* pace_;
    QList<QAction*> forwards_;
    QList<QAction*> backwards_;
    int searchTimer_ = 0;
    bool gdbAttached_ = false;
    Time shownBreak_ = kNever;
};

} // namespace tonebench::gui
