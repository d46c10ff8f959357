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

HtmlTable::HtmlTable(const std::vector<Html>& headings, size_t textColumns)
    : textColumns_(textColumns), head_(row("th", headings)) {}

Html HtmlTable::row(const char* tag, const std::vector<Html>& cells) const {
    Html all;
    for (size_t column = 0; column < cells.size(); ++column)
        all += Html::of("<{0} class={1}>{2}</{0}>", tag, column < textColumns_ ? "text" : "figure",
                        cells[column]);
    return Html::of("<tr>{}</tr>\n", all);
}

Html HtmlTable::html() const {
    if (rows_.empty())
        return {};
    return Html::of("<div class=wide><table><thead>{}</thead><tbody>{}</tbody></table></div>\n",
                    head_, rows_);
}

Html shareBar(double share) {
    return Html::of(R"({:.1f}% <span class=bar><i style="width:{:.1f}%"></i></span>)", 100 * share,
                    100 * std::clamp(share, 0.0, 1.0));
}

} // namespace tonebench
