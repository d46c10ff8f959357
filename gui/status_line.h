#pragma once

#include "sim/runner/live_simulation.h"

#include <QStatusBar>

class QLabel;

namespace tonebench::gui {

/// Simulated time, speed, CPU load and the count of each loss.
class StatusLine : public QStatusBar {
public:
    explicit StatusLine(QWidget* parent = nullptr);

    /// `remark` follows the word for the state, as in "Paused, GDB is attached".
    void showStatus(const LiveStatus& status, const QString& remark = {});

private:
    QLabel* addField(const QString& widest, const QString& tip);

    QLabel* state_;
    QLabel* time_;
    QLabel* speed_;
    QLabel* load_;
    QLabel* rate_;
    PerLoss<QLabel*> losses_;
};

} // namespace tonebench::gui
