#include "sim/reports/html.h"

#include <nettle/base64.h>

#include <algorithm>

namespace tonebench {

Html Html::dataAddress(std::string_view type, std::string_view bytes) {
    Html html = of("data:{};base64,", type);
    const size_t start = html.markup_.size();
    html.markup_.resize(start + BASE64_ENCODE_RAW_LENGTH(bytes.size()));
    base64_encode_raw(&html.markup_[start], bytes.size(),
                      reinterpret_cast<const uint8_t*>(bytes.data()));
    return html;
}

Html HtmlTable::html() const {
    if (rows_.empty())
        return {};
    std::vector<size_t> columns;
    for (size_t column = 0; column < headings_.size(); ++column) {
        if (std::any_of(rows_.begin(), rows_.end(),
                        [column](const std::vector<Html>& row) { return !row.at(column).empty(); }))
            columns.push_back(column);
    }
    const auto rowOf = [&](const char* tag, const std::vector<Html>& cells) {
        Html all;
        for (const size_t column : columns)
            all += Html::of("<{0} class={1}>{2}</{0}>", tag,
                            column < textColumns_ ? "text" : "figure", cells[column]);
        return Html::of("<tr>{}</tr>\n", all);
    };
    Html body;
    for (const std::vector<Html>& row : rows_)
        body += rowOf("td", row);
    return Html::of("<div class=wide><table><thead>{}</thead><tbody>{}</tbody></table></div>\n",
                    rowOf("th", headings_), body);
}

Html shareBar(double share) {
    return Html::of(R"({:.1f}% <span class=bar><i style="width:{:.1f}%"></i></span>)", 100 * share,
                    100 * std::clamp(share, 0.0, 1.0));
}

} // namespace tonebench
