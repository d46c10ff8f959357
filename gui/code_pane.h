#pragma once

#include "gui/run_page.h"
#include "sim/debug/debugger.h"

class QComboBox;

namespace tonebench::gui {

class CodeView;

/// The source beside the disassembly, in either of which breakpoints are set.
class CodePane : public RunPage {
public:
    explicit CodePane(const Links& links);

    /// For the page's row of tools.
    QComboBox& fileChoice() { return *files_; }
    void showPlace(const CodePlace& place);
    /// Marks the next instruction and goes to it, or takes the mark away.
    void showNext(std::optional<uint32_t> pc);
    /// At the cursor of the view that has the keyboard, or else of the source.
    void toggleBreakpoint();
    void refreshWords(const LiveStatus& status) override;

protected:
    void restart() override;

private:
    void showFile(const std::string& file);
    void showInstructions(uint32_t address);
    void toggleAtLine(int row);
    void toggleAtInstruction(int row);
    void toggle(const std::string& place,
                const std::function<bool(const debug::Breakpoint&)>& isThere);
    void showMarks();

    QComboBox* files_;
    CodeView* source_;
    CodeView* listing_;
    std::string file_;
    std::vector<std::optional<uint32_t>> addresses_; ///< Of each row of the listing but labels.
    std::vector<debug::Breakpoint> breakpoints_;
    CodePlace next_;
    bool fresh_ = true;
};

} // namespace tonebench::gui
