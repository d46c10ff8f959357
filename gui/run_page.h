#pragma once

#include "sim/runner/live_simulation.h"

#include <QWidget>

namespace tonebench {
struct Diagnosis;
}

namespace tonebench::gui {

/// A place in the firmware. Either part may be unknown.
struct CodePlace {
    std::optional<uint32_t> address;
    std::optional<SourceLine> source;
};

/// How one page leads to another.
struct Links {
    std::function<void(const CodePlace&)> showCode;
    std::function<void(const Diagnosis&)> showInTimeline;
    std::function<void(Time)> rewind;
    /// From and to.
    std::function<std::pair<Time, Time>()> stretchInTimeline;
    /// Runs an action, and shows the InputError that it throws.
    std::function<void(const std::function<void()>&)> attempt;
    std::function<void(const QString&)> say;
};

/// A tab that asks the run for what it shows, and only while it is in view.
class RunPage : public QWidget {
public:
    explicit RunPage(const Links& links) : links_(links) {}

    /// `live` must outlive its use here.
    void attach(LiveSimulation& live) {
        live_ = &live;
        restart();
    }
    /// Called 30 times a second, for what moves.
    virtual void refreshPictures(const LiveStatus& /*status*/) {}
    /// Called less often, for what is read.
    virtual void refreshWords(const LiveStatus& /*status*/) {}

protected:
    /// Forgets the run before.
    virtual void restart() {}
    LiveSimulation& live() const { return *live_; }
    const Links& links() const { return links_; }

private:
    const Links& links_;
    LiveSimulation* live_ = nullptr;
};

} // namespace tonebench::gui
