#pragma once

#include "gui/job.h"
#include "gui/run_page.h"
#include "sim/profile/results.h"

class QLabel;

namespace tonebench::gui {

class ProfileTable;
class ShareBar;
class Table;

/// Why samples were lost: the losses grouped by cause, over the explanation of one.
class CausesPage : public RunPage {
public:
    explicit CausesPage(const Links& links);

    void explain(const LossEvent& loss);
    /// Explains the example of the commonest cause.
    void showCommonest();
    /// The one in view.
    const std::optional<Diagnosis>& diagnosis() const { return diagnosis_; }
    void refreshWords(const LiveStatus& status) override;

protected:
    void restart() override;

private:
    QWidget* makeExplanation();
    void showGroups();
    void showDiagnosis(const Diagnosis& diagnosis);

    Table* groupTable_;
    QLabel* heading_;
    QLabel* sentence_;
    ShareBar* budget_;
    QLabel* detail_;
    QLabel* advice_;
    ProfileTable* profile_;
    QWidget* explanation_;
    std::vector<LossGroup> groups_;
    std::optional<Diagnosis> diagnosis_;
    std::optional<size_t> group_ = 0; ///< Whose example is in view. Empty for a clicked loss.
    Job<Diagnosis> replay_;
};

} // namespace tonebench::gui
