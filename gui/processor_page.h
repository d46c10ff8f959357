#pragma once

#include "gui/run_page.h"

class QBoxLayout;
class QTabWidget;

namespace tonebench::gui {

class CodePane;
class ProcessorView;

/// The debugger: the code, over the registers and the other lists.
class ProcessorPage : public RunPage {
public:
    explicit ProcessorPage(const Links& links);

    /// Gives each a button. A null one is a gap.
    void addTools(const QList<QAction*>& actions);
    CodePane& code() { return *code_; }
    void showRegisters();
    void refreshPictures(const LiveStatus& status) override;
    void refreshWords(const LiveStatus& status) override;

protected:
    void restart() override;

private:
    QBoxLayout* tools_;
    CodePane* code_;
    QTabWidget* lists_;
    ProcessorView* registers_;
    std::vector<RunPage*> panes_;
    unsigned framesRunning_ = 0;
};

} // namespace tonebench::gui
