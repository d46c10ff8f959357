#pragma once

#include "gui/run_page.h"

/// The lists below the code. Each asks the debugger for what it shows.
namespace tonebench::gui {

RunPage* makeCallStackPane(const Links& links);
RunPage* makeGlobalsPane(const Links& links);
RunPage* makePeripheralsPane(const Links& links);
RunPage* makeBreakpointsPane(const Links& links);

} // namespace tonebench::gui
