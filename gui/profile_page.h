#pragma once

#include "gui/job.h"
#include "gui/run_page.h"
#include "sim/profile/results.h"

class QComboBox;
class QLabel;

namespace tonebench::gui {

class FlameGraph;
class ProfileTable;

/// Where the cycles of a stretch of the run went: a flame graph over a table.
class ProfilePage : public RunPage {
public:
    enum class Stretch : uint8_t { Latest, InTimeline, WholeRun };

    explicit ProfilePage(const Links& links);

    void measure(Stretch stretch);
    const Profile& profile() const { return profile_; }
    void refreshWords(const LiveStatus& status) override;

protected:
    void restart() override;
    void showEvent(QShowEvent* event) override;

private:
    Stretch stretch() const;
    void start(const LiveStatus& status);
    void showProfile(Profile profile);

    QComboBox* stretch_;
    QComboBox* by_;
    QLabel* summary_;
    FlameGraph* flames_;
    ProfileTable* table_;
    Job<Profile> replay_;
    Profile profile_;
    bool due_ = true;
};

} // namespace tonebench::gui
