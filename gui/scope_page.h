#pragma once

#include "gui/job.h"
#include "gui/run_page.h"

class QComboBox;
class QStackedWidget;

namespace tonebench::gui {

class PinScreen;
class SoundView;

/// An oscilloscope, on the audio jack or on one or two of the chip's pins.
class ScopePage : public RunPage {
public:
    explicit ScopePage(const Links& links);

    /// Empty for the audio jack.
    void choosePin(const QString& name);
    QWidget& screen();
    void refreshPictures(const LiveStatus& status) override;
    void refreshWords(const LiveStatus& status) override;

protected:
    void restart() override;
    void showEvent(QShowEvent* event) override;

private:
    /// A replay of the latest moments with every pin watched.
    struct Survey {
        std::unique_ptr<Simulation> run;
        QStringList moved;
    };

    void startSurvey(Time now);
    void listPins(const QStringList& moved);
    void followChoices();
    void sweep(const LiveStatus& status);

    QComboBox* first_;
    QComboBox* second_;
    QComboBox* trigger_;
    QComboBox* timeBase_;
    QAction* hold_;
    QWidget* pinTools_;
    QStackedWidget* screens_;
    SoundView* sound_;
    PinScreen* pins_;
    QStringList allPins_;
    Job<Survey> surveying_;
    Survey survey_;
    Time surveyedAt_ = kNever;
    Time shownAt_ = kNever;
};

} // namespace tonebench::gui
