#include "sim/scenario/text_match.h"

#include "sim/formats/spelling.h"

#include <regex.h>

#include <array>
#include <charconv>

namespace tonebench {
namespace {

constexpr size_t kExcerpt = 200;

/// The C library writes counted repeats out, and backtracks without bound for a back-reference.
void checkCost(const Yaml& source) {
    constexpr size_t kLongestPattern = 1000;
    constexpr double kMostAtoms = 20'000;
    const std::string& pattern = source.text();
    std::vector<double> groups{0}; // The atoms so far in each open group.
    double last = 0;               // Of those, the ones that a repeat would apply to.
    for (size_t at = 0; at < pattern.size(); ++at) {
        const char letter = pattern[at];
        if (letter == '(') {
            groups.push_back(0);
        } else if (letter == ')' && groups.size() > 1) {
            last = groups.back();
            groups.pop_back();
            groups.back() += last;
        } else if (letter == '{' || letter == '+') {
            const size_t end = letter == '{' ? std::min(pattern.find('}', at), pattern.size()) : at;
            unsigned most = 2;
            for (size_t digit = at; digit < end; ++digit) {
                unsigned count = 0;
                std::from_chars(&pattern[digit], &pattern[end], count);
                most = std::max(most, count);
            }
            groups.back() += last * (most - 1);
            last *= most;
            at = end;
        } else if (letter != '*' && letter != '?') {
            if (letter == '\\' && std::string_view("123456789d").find(pattern[++at]) < 10)
                source.fail("a pattern takes no \\d or back-reference; write [0-9] for a digit");
            groups.back() += last = 1;
        }
        if (pattern.size() > kLongestPattern || groups.back() > kMostAtoms)
            source.fail(fmt::format("this pattern is too large; the most is {} characters, and {} "
                                    "with its counts written out",
                                    kLongestPattern, kMostAtoms));
    }
}

TextMatch patternOf(const Yaml& source) {
    checkCost(source);
    auto compiled = std::make_unique<regex_t>();
    const int error =
        regcomp(compiled.get(), source.text().c_str(), REG_EXTENDED | REG_NEWLINE | REG_NOSUB);
    if (error != 0) {
        std::array<char, 100> reason{};
        regerror(error, compiled.get(), reason.data(), reason.size());
        source.fail(fmt::format("{} is not a regular expression ({}); put \\ before a plain ( or [",
                                quotedText(source.text()), reason.data()));
    }
    const std::shared_ptr<regex_t> pattern(compiled.release(), [](regex_t* done) {
        regfree(done);
        delete done;
    });
    return {source, "text that matches " + quotedText(source.text(), kExcerpt),
            [pattern](const std::string& text) {
                regmatch_t whole{0, static_cast<regoff_t>(text.size())};
                return regexec(pattern.get(), text.c_str(), 1, &whole, REG_STARTEND) == 0;
            }};
}

TextMatch matchOf(const std::string& relation, const Yaml& source) {
    const std::string wanted = withPlainNewlines(source.text());
    if (relation == "is")
        return {source, quotedText(wanted, kExcerpt),
                [wanted](const std::string& text) { return text == wanted; }};
    if (wanted.empty())
        source.fail("every text contains an empty one; write {is: \"\"} to expect nothing");
    if (relation == "matches")
        return patternOf(source);
    return {source, fmt::format("text that {} {}", relation, quotedText(wanted, kExcerpt)),
            [wanted, present = relation == "contains"](const std::string& text) {
                return (text.find(wanted) != std::string::npos) == present;
            }};
}

} // namespace

std::vector<TextMatch> readTextMatches(const Yaml& source) {
    std::vector<TextMatch> matches;
    const auto add = [&matches](const std::string& relation, const Yaml& texts) {
        if (texts.items().empty())
            texts.fail("the text is missing; write it in quotes");
        for (const Yaml& text : texts.items())
            matches.push_back(matchOf(relation, text));
    };
    if (!source.isMap()) {
        add("contains", source);
        return matches;
    }
    source.allowKeys({"contains", "lacks", "is", "matches"});
    for (const Yaml::Entry& entry : source.entries())
        add(entry.key.text(), entry.value);
    return matches;
}

std::string withPlainNewlines(std::string_view text) {
    std::string plain;
    plain.reserve(text.size());
    for (const char letter : text) {
        while (letter == '\n' && plain.ends_with('\r'))
            plain.pop_back();
        plain += letter;
    }
    return plain;
}

std::string excerptOf(std::string_view text) {
    if (text.empty())
        return "nothing";
    if (text.size() <= kExcerpt)
        return quotedText(text, kExcerpt);
    return fmt::format("{} bytes that end in {}", text.size(),
                       quotedText(text.substr(text.size() - kExcerpt), kExcerpt));
}

} // namespace tonebench
