#pragma once

#include "gui/run_page.h"

class QComboBox;

namespace tonebench {
struct Energy;
struct TaskTable;
} // namespace tonebench

namespace tonebench::gui {

class ShareBar;
class Table;

/// The task table, over the time awake and asleep and the clocks that run.
class TasksPage : public RunPage {
public:
    explicit TasksPage(const Links& links);

    void refreshWords(const LiveStatus& status) override;

private:
    void showTasks(const TaskTable& table);
    void showEnergy(const Energy& energy);

    QComboBox* unit_;
    Table* tasks_;
    ShareBar* sleep_;
    Table* clocks_;
};

} // namespace tonebench::gui
