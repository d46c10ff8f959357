#pragma once

#include "gui/run_page.h"
#include "gui/table.h"
#include "sim/profile/results.h"

namespace tonebench::gui {

/// Where cycles went: by function, each unfolding into its lines, or by line alone.
class ProfileTable : public Table {
public:
    enum class By : uint8_t { Function, Line };

    /// Activating a row shows its code.
    ProfileTable(const QString& name, const Links& links);

    void showProfile(const Profile& profile, By by = By::Function);
    void selectFunction(const QString& name);

private:
    Row rowOf(const LineProfile& line, Cycles whole, bool withFunction);

    std::vector<CodePlace> places_; ///< By the rows' keys.
};

} // namespace tonebench::gui
