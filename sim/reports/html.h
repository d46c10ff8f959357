#pragma once

#include "sim/reports/markup.h"

#include <fmt/core.h>

#include <vector>

namespace tonebench {

/// Markup that is safe to put in a page. Plain text becomes one only by being escaped.
class Html {
public:
    Html() = default;
    Html(std::string_view text) : markup_(escapeMarkup(text)) {}
    Html(const std::string& text) : Html(std::string_view(text)) {}
    Html(const char* text) : Html(std::string_view(text)) {}

    /// As fmt::format, but every argument that is text is escaped. The pattern is a literal.
    template <size_t kSize, typename... Args>
    static Html of(const char (&pattern)[kSize], const Args&... args) {
        Html html;
        html.markup_ = fmt::format(fmt::runtime(pattern), safe(args)...);
        return html;
    }
    /// A `data:` address, for an attribute.
    static Html dataAddress(std::string_view type, std::string_view bytes);

    const std::string& markup() const { return markup_; }
    bool empty() const { return markup_.empty(); }
    Html& operator+=(const Html& more) {
        markup_ += more.markup_;
        return *this;
    }

private:
    template <typename Arg>
    static auto safe(const Arg& arg) {
        if constexpr (std::is_arithmetic_v<Arg>)
            return arg;
        else
            return Html(arg).markup_;
    }

    std::string markup_;
};

class HtmlTable {
public:
    /// The first `textColumns` are set flush left, and the rest are figures.
    HtmlTable(std::vector<Html> headings, size_t textColumns)
        : headings_(std::move(headings)), textColumns_(textColumns) {}

    /// One for each heading.
    void add(std::vector<Html> cells) { rows_.push_back(std::move(cells)); }
    /// Without the columns that are empty, and so empty without rows.
    Html html() const;

private:
    std::vector<Html> headings_;
    size_t textColumns_;
    std::vector<std::vector<Html>> rows_;
};

/// A share as a small bar beside its figure.
Html shareBar(double share);

} // namespace tonebench
