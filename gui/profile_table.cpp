#include "gui/profile_table.h"

#include "gui/units.h"
#include "sim/profile/share.h"

namespace tonebench::gui {
namespace {

constexpr size_t kMostRows = 200;
constexpr size_t kMostLinesOfFunction = 12;
enum Column : uint8_t { Code, Busy, Own, Total, Calls, Remark };

/// Such as "division 62%", for each part that is a tenth or more.
QString remarkOn(const Cost& cost) {
    QStringList parts;
    for (const auto& [name, cycles] :
         {std::pair("idle", cost.idle), std::pair("division", cost.division),
          std::pair("soft float", cost.softFloat), std::pair("cache misses", cost.cacheMisses),
          std::pair("wait states", cost.waitStates)}) {
        if (const double share = shareOf(cycles, cost.cycles); share >= 0.1)
            parts.append(QString("%1 %2%").arg(name).arg(qRound(share * 100)));
    }
    return parts.join(", ");
}

CodePlace placeOf(uint32_t address, const std::string& file, uint32_t line) {
    CodePlace place;
    if (address != 0 || !file.empty())
        place.address = address;
    if (!file.empty())
        place.source = {file, line};
    return place;
}

} // namespace

ProfileTable::ProfileTable(const QString& name, const Links& links)
    : Table(name, {"Code", ">Busy", ">Own cycles", ">With callees", ">Calls", "Of which"}) {
    connect(this, &QTreeWidget::itemActivated, this, [this, &links](QTreeWidgetItem* item) {
        if (const CodePlace place = places_.at(keyOf(item).toUInt()); place.address)
            links.showCode(place);
    });
    setExpandsOnDoubleClick(false);
}

Table::Row ProfileTable::rowOf(const LineProfile& line, Cycles whole, bool withFunction) {
    const double share = shareOf(line.self.busy(), whole);
    places_.push_back(placeOf(line.address, line.file, line.line));
    return {{QString::fromStdString(line.place() + (withFunction ? " in " + line.function : "")),
             shareText(share), numberText(double(line.self.cycles)), "", "", remarkOn(line.self)},
            uint(places_.size() - 1),
            share};
}

void ProfileTable::showProfile(const Profile& profile, By by) {
    const Cycles whole = profile.cost.cycles;
    places_.clear();
    std::vector<Row> rows;
    if (by == By::Line) {
        for (size_t i = 0; i < std::min(profile.lines.size(), kMostRows); ++i)
            rows.push_back(rowOf(profile.lines[i], whole, true));
    } else {
        std::map<std::string_view, size_t> rowOfFunction;
        for (size_t i = 0; i < std::min(profile.functions.size(), kMostRows); ++i) {
            const FunctionProfile& function = profile.functions[i];
            rowOfFunction.emplace(function.name, i);
            places_.push_back(placeOf(function.address, function.file, function.line));
            rows.push_back(
                {{QString::fromStdString(function.name),
                  shareText(shareOf(function.self.busy(), whole)),
                  numberText(double(function.self.cycles)), numberText(double(function.total)),
                  function.calls > 0 ? numberText(double(function.calls)) : "",
                  remarkOn(function.self)},
                 uint(places_.size() - 1),
                 shareOf(function.self.busy(), whole)});
        }
        for (const LineProfile& line : profile.lines) {
            const auto found = rowOfFunction.find(line.function);
            if (found != rowOfFunction.end() && !line.function.starts_with('(') &&
                rows[found->second].rows.size() < kMostLinesOfFunction)
                rows[found->second].rows.push_back(rowOf(line, whole, false));
        }
    }
    for (const int column : {Total, Calls})
        setColumnHidden(column, by == By::Line || !profile.exact);
    showRows(rows);
}

void ProfileTable::selectFunction(const QString& name) {
    if (QTreeWidgetItem* item = findItems(name, Qt::MatchExactly).value(0)) {
        collapseAll();
        item->setExpanded(true);
        setCurrentItem(item);
        scrollToItem(item, PositionAtTop);
    }
}

} // namespace tonebench::gui
