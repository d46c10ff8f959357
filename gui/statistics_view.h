#pragma once

#include "gui/run_page.h"

namespace tonebench::gui {

class SlackHistogramView;
class Table;

/// The whole run in figures: a histogram of slack, and what each interrupt costs.
class StatisticsView : public RunPage {
public:
    explicit StatisticsView(const Links& links);

    void refreshWords(const LiveStatus& status) override;

private:
    SlackHistogramView* histogram_;
    Table* interrupts_;
};

} // namespace tonebench::gui
