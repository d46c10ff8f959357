#include "gui/scope_page.h"

#include "gui/exports.h"
#include "gui/pin_screen.h"
#include "gui/sound_view.h"
#include "gui/units.h"
#include "gui/widgets.h"

#include <QAbstractItemView>
#include <QBoxLayout>
#include <QComboBox>
#include <QStackedWidget>
#include <QToolButton>

namespace tonebench::gui {
namespace {

constexpr Time kSurveySpan = 250 * kMillisecond;

QString pinOf(const QComboBox& choice) {
    return choice.currentData().toString();
}

} // namespace

ScopePage::ScopePage(const Links& links)
    : RunPage(links), first_(makeChoice("What to look at", 13)),
      second_(makeChoice("Second pin", 13)),
      trigger_(makeChoice("Trigger", 11, {"Rising edge", "Falling edge", "No trigger"})),
      timeBase_(makeChoice("Time base", 11, {"Automatic"})), hold_(new QAction("Hold", this)),
      pinTools_(new QWidget), screens_(new QStackedWidget), sound_(new SoundView),
      pins_(new PinScreen) {
    for (Time decade = 10 * kNanosecond; decade <= kSecond; decade *= 10) {
        for (const Time division : {decade, 2 * decade, 5 * decade}) {
            if (division <= kSecond)
                timeBase_->addItem(durationText(toSeconds(division)) + "/div",
                                   qulonglong(division));
        }
    }
    hold_->setCheckable(true);
    hold_->setToolTip("Keep this picture while the board runs on");
    screens_->addWidget(sound_);
    screens_->addWidget(pins_);
    auto* row = new QHBoxLayout(pinTools_);
    row->setContentsMargins({});
    row->setSpacing(3);
    for (QComboBox* choice : {second_, trigger_, timeBase_})
        row->addWidget(choice);
    QBoxLayout* tools = layOutPage(*this, screens_);
    tools->addWidget(plainLabel(" Probe on "));
    tools->addWidget(first_);
    tools->addWidget(pinTools_);
    tools->addStretch();
    tools->addWidget(buttonFor(hold_));
    setFocusProxy(first_);

    for (QComboBox* choice : {first_, second_, trigger_, timeBase_})
        connect(choice, &QComboBox::currentIndexChanged, this, [this] { followChoices(); });
    pins_->onZoom = [this](int way) {
        const int present = timeBase_->findData(qulonglong(pins_->sweep().division));
        timeBase_->setCurrentIndex(std::clamp(present + way, 1, timeBase_->count() - 1));
    };
}

void ScopePage::choosePin(const QString& name) {
    first_->setCurrentIndex(
        std::max(first_->findData(name, Qt::UserRole, Qt::MatchFixedString), 0));
}

QWidget& ScopePage::screen() {
    return *screens_->currentWidget();
}

void ScopePage::restart() {
    surveying_.cancel();
    survey_ = {};
    surveyedAt_ = kNever;
    allPins_.clear();
    const std::vector<std::string> asked = live().ask([this](Simulation& run) {
        for (const NamedPin& pin : run.system().pins())
            allPins_.append(pin.name.c_str());
        return run.options().scope;
    });
    listPins({});
    if (!asked.empty())
        choosePin(asked[0].c_str());
    if (asked.size() > 1)
        second_->setCurrentIndex(
            second_->findData(asked[1].c_str(), Qt::UserRole, Qt::MatchFixedString));
    followChoices();
}

void ScopePage::showEvent(QShowEvent* /*event*/) {
    surveyedAt_ = kNever;
}

void ScopePage::listPins(const QStringList& moved) {
    for (QComboBox* choice : {first_, second_}) {
        const QSignalBlocker quiet(choice);
        const QString chosen = pinOf(*choice);
        choice->clear();
        choice->addItem(choice == first_ ? "Audio jack" : "No second pin", QString());
        for (const QString& pin : moved)
            choice->addItem(pin + " (active)", pin);
        for (const QString& pin : allPins_) {
            if (!moved.contains(pin))
                choice->addItem(pin, pin);
        }
        choice->setCurrentIndex(std::max(choice->findData(chosen), 0));
    }
}

void ScopePage::followChoices() {
    const bool onPins = !pinOf(*first_).isEmpty();
    pinTools_->setVisible(onPins);
    screens_->setCurrentIndex(onPins ? 1 : 0);
    hold_->setChecked(false);
    shownAt_ = kNever;
}

void ScopePage::startSurvey(Time now) {
    surveyedAt_ = now;
    const Time from = now - std::min(now, kSurveySpan);
    surveying_.start([make = live().ask([from](Simulation& run) { return run.replicaMaker(from); }),
                      pins = allPins_, from, now](Job<Survey>::Cancelled cancelled) {
        Survey survey{make(), {}};
        std::vector<const PinTrace*> traces;
        for (const QString& pin : pins)
            traces.push_back(&survey.run->watchPin(pin.toStdString()));
        replayUntil(*survey.run, now, cancelled);
        for (const PinTrace* trace : traces) {
            if (!trace->edges(from, now, 1).empty())
                survey.moved.append(trace->name().c_str());
        }
        return survey;
    });
}

void ScopePage::refreshWords(const LiveStatus& status) {
    const bool still = status.paused || status.stop;
    const bool due = still ? surveyedAt_ != status.time
                           : surveyedAt_ == kNever && status.time >= 2 * kSurveySpan;
    if (due && !surveying_.busy())
        startSurvey(status.time);
    // A list must not change under the pointer.
    if (first_->view()->isVisible() || second_->view()->isVisible())
        return;
    if (std::optional<Survey> survey = surveying_.take()) {
        survey_ = std::move(*survey);
        listPins(survey_.moved);
        shownAt_ = kNever;
    }
}

void ScopePage::refreshPictures(const LiveStatus& status) {
    if (hold_->isChecked() || std::exchange(shownAt_, status.time) == status.time)
        return;
    if (screens_->currentWidget() == pins_) {
        sweep(status);
        return;
    }
    sound_->showSound(
        live().ask([](Simulation& run) { return run.recentAudio(SoundView::kFramesWanted); }),
        Simulation::kFrameRate);
}

void ScopePage::sweep(const LiveStatus& status) {
    std::vector<std::string> names{pinOf(*first_).toStdString()};
    if (!pinOf(*second_).isEmpty())
        names.push_back(pinOf(*second_).toStdString());
    const Sweep::SetUp setUp{static_cast<Sweep::Trigger>(trigger_->currentIndex()),
                             timeBase_->currentData().toULongLong(), pins_->columns()};
    const auto take = [&](Simulation& run) {
        std::vector<const PinTrace*> traces;
        Time knownFrom = 0;
        for (const std::string& name : names) {
            traces.push_back(&run.watchPin(name));
            knownFrom = std::max(knownFrom, traces.back()->knownFrom());
        }
        return std::pair(Sweep::take(traces, run.now(), setUp), knownFrom);
    };
    auto taken = live().ask(take);
    // A pin that is chosen in a pause has no past but in the replay.
    if (survey_.run != nullptr && survey_.run->now() == status.time) {
        if (auto replayed = take(*survey_.run); replayed.second < taken.second)
            taken = std::move(replayed);
    }
    pins_->showSweep(std::move(taken.first));
}

} // namespace tonebench::gui
