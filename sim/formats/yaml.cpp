#include "sim/formats/yaml.h"

#include "sim/formats/input_file.h"
#include "sim/formats/spelling.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <set>
#include <sstream>

namespace tonebench {
namespace {

/// Text copied from a web page or a PDF has no-break spaces, which look like any other.
std::string withPlainSpaces(std::string_view text) {
    constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
    std::string plain;
    for (size_t at = 0; (at = text.find(kNoBreakSpace)) != std::string_view::npos;) {
        plain.append(text.substr(0, at)) += ' ';
        text.remove_prefix(at + kNoBreakSpace.size());
    }
    return plain.append(text);
}

const char* yamlAdvice(const YAML::Exception& error, std::string_view text) {
    if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR)
        return "close the quote above";
    if (text.starts_with("```") || text.find("\n```") != std::string_view::npos)
        return "remove the ``` lines that came with it from a page";
    if (text.find('\t') != std::string_view::npos)
        return "indent with spaces rather than tabs, and check brackets and quotes";
    return "check the indentation, brackets and quotes here and above";
}

} // namespace

struct Yaml::Contents {
    enum class Kind : uint8_t { Null, Scalar, List, Map };
    Kind kind = Kind::Null;
    std::shared_ptr<const std::string> path;
    size_t line = 0;
    std::string text{};
    std::vector<Yaml> items{};
    std::vector<Entry> entries{};
    /// With aliases written out.
    size_t values = 1;
    size_t bytes = 0;
    size_t depth = 1;
};

/// Builds the tree from the parser's events, so that a limit stops the reading at once.
class Yaml::Builder final : public YAML::EventHandler {
public:
    explicit Builder(const std::string& path) : path_(std::make_shared<std::string>(path)) {
        root.node_ = make(Contents::Kind::Null, {});
    }

    void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto node = make(Contents::Kind::Null, mark);
        // The parser marks an empty value where the next one starts.
        if (!open_.empty() && open_.back().key)
            node->line = open_.back().key.line();
        add(node, anchor);
    }
    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& text) override {
        const auto node = make(Contents::Kind::Scalar, mark, tag);
        node->text = text;
        node->bytes = text.size();
        add(node, anchor);
    }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end())
            fail(mark.line + 1, "an alias stands inside the value that it names; write it out");
        add(found->second, YAML::NullAnchor);
    }
    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open(make(Contents::Kind::List, mark, tag), anchor);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open(make(Contents::Kind::Map, mark, tag), anchor);
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

    Yaml root;

private:
    struct Open {
        std::shared_ptr<Contents> node;
        YAML::anchor_t anchor = YAML::NullAnchor;
        Yaml key{};
        std::set<std::string> keys{};
        std::vector<Yaml> merged{};
    };

    [[noreturn]] void fail(size_t line, std::string_view message) const {
        throw InputError("{}:{}: {}", *path_, line, message);
    }

    std::shared_ptr<Contents> make(Contents::Kind kind, const YAML::Mark& mark,
                                   const std::string& tag = {}) const {
        const size_t line = mark.line + 1;
        if (tag.size() > 1 && tag.front() == '!')
            fail(line,
                 fmt::format("{} is read as a YAML tag; put the value in quotes", quotedText(tag)));
        return std::make_shared<Contents>(Contents{kind, path_, line});
    }

    void checkDepth(const Contents& node) const {
        if (open_.size() + node.depth > kMostDepth)
            fail(node.line,
                 fmt::format("values are nested too deeply; the most is {} levels", kMostDepth));
    }

    void open(std::shared_ptr<Contents> node, YAML::anchor_t anchor) {
        checkDepth(*node);
        open_.push_back({std::move(node), anchor});
    }

    void close() {
        Open done = std::move(open_.back());
        open_.pop_back();
        for (const Yaml& map : done.merged) {
            for (const Entry& entry : map.entries())
                if (done.keys.insert(entry.key.text()).second)
                    done.node->entries.push_back(entry);
        }
        add(done.node, done.anchor);
    }

    void add(const std::shared_ptr<const Contents>& node, YAML::anchor_t anchor) {
        checkDepth(*node);
        if (anchor != YAML::NullAnchor)
            anchors_[anchor] = node;
        Yaml value;
        value.node_ = node;
        if (open_.empty()) {
            root = value;
            return;
        }
        Contents& parent = *open_.back().node;
        parent.depth = std::max(parent.depth, node->depth + 1);
        parent.values += node->values;
        parent.bytes += node->bytes;
        if (parent.values > kMostValues || parent.bytes > kMostBytes)
            fail(parent.line,
                 fmt::format("this is too large with its aliases written out; the most is {} "
                             "values and {} MB",
                             kMostValues, kMostBytes >> 20));
        if (parent.kind == Contents::Kind::List)
            parent.items.push_back(value);
        else
            addToMap(open_.back(), value);
    }

    /// `{at: 1,5s}` is read as the value 1, and a key "5s" that has none.
    static bool isSplitNumber(const Contents& map, const Yaml& key) {
        constexpr std::string_view kDigits = "0123456789";
        if (map.entries.empty() || key.text().find_first_of(kDigits) != 0)
            return false;
        const Yaml& before = map.entries.back().value;
        return before.isScalar() && before.line() == key.line() && !before.text().empty() &&
               kDigits.find(before.text().back()) != std::string_view::npos;
    }

    static void addToMap(Open& map, const Yaml& value) {
        if (!map.key) {
            if (!value.isScalar())
                value.fail("a key is missing, or is not a plain word; write 'key: value'");
            if (!map.keys.insert(value.text()).second)
                value.fail(fmt::format("{} is given twice; keep one", quotedText(value.text())));
            map.key = value;
            return;
        }
        if (value.isNull() && isSplitNumber(*map.node, map.key))
            map.key.fail(fmt::format("a comma ends a value here; write {}.{} with a decimal point",
                                     map.node->entries.back().value.text(), map.key.text()));
        if (map.key.text() == "<<")
            map.merged = value.items();
        else
            map.node->entries.push_back({map.key, value});
        map.key = {};
    }

    std::shared_ptr<const std::string> path_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, std::shared_ptr<const Contents>> anchors_;
};

Yaml Yaml::read(const std::string& path) {
    return parse(readTextFile(path, kMostBytes), path);
}

Yaml Yaml::parse(std::string_view text, const std::string& path) {
    // Without a last line that has no end, the parser lets an open quote swallow the whole file.
    std::istringstream stream(withPlainSpaces(text) + "\n#");
    const std::vector<std::string_view> lines = trimmedLines(text);
    try {
        YAML::Parser parser(stream);
        Builder first(path);
        parser.HandleNextDocument(first);
        Builder second(path);
        if (parser.HandleNextDocument(second) &&
            (!second.root.isNull() || parser.HandleNextDocument(second)))
            second.root.fail("this follows the end of the document; check the indentation, and "
                             "keep one document in a file");
        return first.root;
    } catch (const YAML::Exception& error) {
        const size_t line = std::clamp<size_t>(error.mark.line + 1, 1, lines.size() + 1);
        throw InputError("{}:{}: this is not YAML ({}); {}", path,
                         std::min(line, std::max<size_t>(lines.size(), 1)), quotedText(error.msg),
                         yamlAdvice(error, text));
    }
}

bool Yaml::isNull() const {
    return !node_ || node_->kind == Contents::Kind::Null;
}

bool Yaml::isScalar() const {
    return node_ && node_->kind == Contents::Kind::Scalar;
}

bool Yaml::isList() const {
    return node_ && node_->kind == Contents::Kind::List;
}

bool Yaml::isMap() const {
    return node_ && node_->kind == Contents::Kind::Map;
}

size_t Yaml::line() const {
    return node_ ? node_->line : 0;
}

std::string Yaml::place() const {
    return node_ ? fmt::format("{}:{}", *node_->path, node_->line) : std::string();
}

void Yaml::fail(std::string_view message) const {
    throw InputError("{}{}{}", place(), node_ ? ": " : "", message);
}

void Yaml::failAsNot(std::string_view wanted) const {
    if (isNull())
        fail(fmt::format("a value is missing; write {}", wanted));
    const std::string found = isScalar() ? quotedText(text()) : isList() ? "a list" : "a map";
    fail(fmt::format("{} does not fit here; write {}", found, wanted));
}

const std::string& Yaml::text() const {
    if (!isScalar())
        failAsNot("one word, number or quoted text");
    return node_->text;
}

double Yaml::number() const {
    if (isScalar()) {
        std::string_view digits = text();
        if (digits.starts_with('+') && !digits.starts_with("+-"))
            digits.remove_prefix(1);
        const bool hexadecimal = digits.starts_with("0x") || digits.starts_with("0X");
        double value = 0;
        const auto parsed =
            std::from_chars(digits.begin() + (hexadecimal ? 2 : 0), digits.end(), value,
                            hexadecimal ? std::chars_format::hex : std::chars_format::general);
        if (parsed.ec == std::errc() && parsed.ptr == digits.end() && std::isfinite(value))
            return value;
    }
    failAsNot("a number, such as 3 or 0.5");
}

int64_t Yaml::integer(int64_t least, int64_t most) const {
    constexpr double kLargestExact = 0x1p53;
    const double value = number();
    if (value != std::floor(value) || std::abs(value) > kLargestExact ||
        value < static_cast<double>(least) || value > static_cast<double>(most))
        failAsNot(fmt::format("a whole number from {} to {}", least, most));
    return static_cast<int64_t>(value);
}

bool Yaml::boolean() const {
    return choice("answer", {"false", "true", "no", "yes", "off", "on"}) % 2 != 0;
}

size_t Yaml::choice(std::string_view what, const std::vector<std::string>& names) const {
    for (size_t index = 0; index < names.size(); ++index)
        if (sameName(names[index], text()))
            return index;
    fail(
        fmt::format("there is no {} {}; {}", what, quotedText(text()), suggestName(text(), names)));
}

std::vector<Yaml> Yaml::items() const {
    if (isNull())
        return {};
    return isList() ? node_->items : std::vector{*this};
}

const std::vector<Yaml::Entry>& Yaml::entries() const {
    static const std::vector<Entry> kNone;
    if (isNull())
        return kNone;
    if (!isMap())
        failAsNot("'key: value' pairs, with a space after each colon");
    return node_->entries;
}

Yaml Yaml::operator[](std::string_view key) const {
    for (const Entry& entry : entries())
        if (entry.key.text() == key)
            return entry.value;
    return {};
}

Yaml Yaml::at(std::string_view key) const {
    Yaml value = (*this)[key];
    if (!value)
        fail(fmt::format("'{}' is missing here; add it", key));
    return value;
}

void Yaml::allowKeys(const std::vector<std::string>& keys) const {
    for (const Entry& entry : entries()) {
        const std::string& key = entry.key.text();
        if (std::find(keys.begin(), keys.end(), key) == keys.end())
            entry.key.fail(fmt::format("there is no key {}; {}", quotedText(key),
                                       key.find(':') != std::string::npos
                                           ? "put a space after the colon"
                                           : suggestName(key, keys)));
    }
}

} // namespace tonebench
