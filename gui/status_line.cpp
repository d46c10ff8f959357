#include "gui/status_line.h"

#include "gui/loss_mark.h"
#include "gui/units.h"
#include "gui/verdict.h"
#include "gui/widgets.h"

#include <cmath>

namespace tonebench::gui {
namespace {

/// As the graphs mark them.
constexpr PerLoss<const char*> kLossSigns{{"▼", "◆", "■", "○"}};

QString stateOf(const LiveStatus& status) {
    if (status.stop)
        return status.stop->reason == Stop::Reason::Fault ? "Fault" : "Ended";
    if (status.paused)
        return "Paused";
    if (status.pace < 1)
        return "Slow motion";
    return status.device.empty() ? "Running, silent" : "Running";
}

QString speedText(double speed) {
    if (speed < 0.05)
        return "1/" + numberText(std::round(1 / speed));
    return QString::number(speed, 'f', speed < 10 ? 2 : 0) + "×";
}

} // namespace

StatusLine::StatusLine(QWidget* parent)
    : QStatusBar(parent),
      state_(addField("Running, silent", "Silent means that no sound device is playing")),
      time_(addField("Time 000.000 s", "Simulated time since power-on")),
      speed_(addField("Speed 1.00×", "Simulated time as a multiple of real time")),
      load_(addField("CPU 100% of 20 MHz", "Load, without sleep and idle loops")),
      rate_(addField("46,875 samples/s", "The converter's own rate")) {
    setSizeGripEnabled(false);
    state_->setObjectName("state");
    setContentsMargins(6, 0, 0, 0);
    for (const Loss loss : kLosses) {
        losses_[loss] = plainLabel();
        losses_[loss]->setContentsMargins(4, 0, 6, 0);
        addPermanentWidget(losses_[loss]);
    }
    // In a narrow window the fields are cut short, and do not hold it open.
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

QLabel* StatusLine::addField(const QString& widest, const QString& tip) {
    QLabel* field = plainLabel();
    field->setMinimumWidth(fontMetrics().horizontalAdvance(widest) + 12);
    field->setToolTip(tip);
    addWidget(field);
    return field;
}

void StatusLine::showStatus(const LiveStatus& status, const QString& remark) {
    state_->setText(stateOf(status) + (remark.isEmpty() ? "" : " · " + remark + "  "));
    time_->setText("Time " + momentText(status.time, kMillisecond));
    speed_->setText("Speed " + (status.speed > 0 ? speedText(status.speed) : "–"));
    load_->setText(QString("CPU %1% of %2")
                       .arg(qRound(status.load * 100))
                       .arg(frequencyText(status.cpuHertz)));
    rate_->setText(status.audio.sampleRate > 0
                       ? numberText(std::round(status.audio.sampleRate)) + " samples/s"
                       : "");

    const Theme& theme = themeOf(palette());
    for (const Loss loss : kLosses) {
        const uint64_t count = status.audio.losses[loss];
        QPalette colours;
        colours.setColor(QPalette::WindowText, count > 0 ? colourOf(loss, theme) : theme.faint);
        losses_[loss]->setPalette(colours);
        losses_[loss]->setText((count > 0 ? QString(kLossSigns[loss]) + " " : "") +
                               lossText(loss, count).remove(" samples").remove(" sample"));
    }
}

} // namespace tonebench::gui
