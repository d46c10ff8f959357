#include "sim/scenario/check.h"

#include <cmath>

namespace tonebench {

Check& Checks::add(const Yaml& source, std::string subject, std::string expected,
                   std::function<Judgement()> judge) {
    return list.emplace_back(
        Check{source, std::move(subject), std::move(expected), std::move(judge)});
}

Check& Checks::addNumber(const Yaml& source, std::string subject, Quantity quantity,
                         std::function<double()> measure, const std::string& absent) {
    const Range range(source, quantity);
    return add(
        source, std::move(subject), range.text(), [range, absent, read = std::move(measure)] {
            const double value = read();
            return Judgement{range.holds(value), std::isnan(value) ? absent : range.format(value)};
        });
}

void Checks::holdThroughout(Check& check, Time longestPiece) const {
    if (stretch.kind != Stretch::Kind::Span)
        return;
    const auto found = std::make_shared<Judgement>();
    check.longestPiece = longestPiece;
    check.begin = [found] { found->holds = true; };
    check.follow = [found, judge = check.judge, &span = stretch](Time from, Time to) {
        if (!found->holds)
            return;
        *found = judge();
        if (!found->holds && (from != span.from || to != span.to))
            found->measured += " at " + formatTime(to);
    };
    check.judge = [found] { return *found; };
}

const std::vector<Yaml::Entry>& entriesOf(const Yaml& map, std::string_view example) {
    if (!map.isMap() || map.entries().empty())
        map.fail(fmt::format("this takes a map; write one like {}", example));
    return map.entries();
}

} // namespace tonebench
