#include "sim/scenario/report_values.h"

#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"
#include "sim/scenario/range.h"

#include <nlohmann/json.hpp>

#include <set>

namespace tonebench {
namespace {

using Json = nlohmann::json;

/// A call tree has two levels for each of its own 200.
constexpr size_t kMostDepth = 500;
constexpr size_t kMostValues = 2'000'000;
constexpr size_t kMostPathBytes = size_t{256} << 20;

/// Works from the parser's events, so that the order is kept and depth costs no stack.
class Flattener final : public Json::json_sax_t {
public:
    explicit Flattener(const std::string& name) : name_(name) {}

    bool null() override { return add("null"); }
    bool boolean(bool value) override { return add(value ? "true" : "false"); }
    bool number_integer(number_integer_t value) override { return add(static_cast<double>(value)); }
    bool number_unsigned(number_unsigned_t value) override {
        return add(static_cast<double>(value));
    }
    bool number_float(number_float_t value, const string_t& /*text*/) override {
        return add(value);
    }
    bool string(string_t& value) override {
        if (!open_.empty() && !open_.back().list && open_.back().key == "name")
            open_.back().name = value;
        return add(value);
    }
    bool binary(binary_t& /*value*/) override { return false; }
    bool key(string_t& value) override {
        if (!open_.back().keys.insert(value).second)
            throw InputError(
                "{} has the key {} twice; write it again with 'tonebench run --report'", name_,
                quotedText(value));
        open_.back().key = value;
        return true;
    }
    bool start_object(size_t /*size*/) override { return open(false); }
    bool start_array(size_t /*size*/) override { return open(true); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }
    bool parse_error(size_t /*position*/, const std::string& /*token*/,
                     const Json::exception& error) override {
        const std::string_view reason = error.what();
        if (reason.find("ill-formed UTF-8") != std::string_view::npos)
            throw InputError("{} has text in some 8-bit code page; save it as UTF-8", name_);
        throw InputError("{} is not JSON ({}); give a file from 'tonebench run --report'", name_,
                         quotedText(reason.substr(reason.find("] ") + 2), 120));
    }

    ReportValues values;

private:
    struct Open {
        bool list = false;
        size_t first = 0; ///< Of its values.
        size_t count = 0;
        std::string key{};
        std::string name{};
        std::set<std::string> keys{};
    };

    /// What the value that has just ended is called in the one that holds it.
    std::string labelFor(const std::string& ownName) {
        if (values.size() > kMostValues)
            throw InputError("{} is too large for a report; the most is {} values", name_,
                             kMostValues);
        if (open_.empty())
            return {};
        Open& parent = open_.back();
        if (!parent.list)
            return parent.key;
        const size_t index = parent.count++;
        return !ownName.empty() && parent.keys.insert(ownName).second ? ownName
                                                                      : std::to_string(index);
    }
    bool add(const std::string& text) {
        values.push_back({labelFor({}), text, std::nullopt});
        return true;
    }
    bool add(double number) {
        values.push_back({labelFor({}), formatQuantity(number, Quantity::Number), number});
        return true;
    }
    bool open(bool list) {
        if (open_.size() == kMostDepth)
            throw InputError("{} is nested too deeply; the most is {} levels", name_, kMostDepth);
        open_.push_back({list, values.size()});
        return true;
    }
    bool close() {
        const Open done = std::move(open_.back());
        open_.pop_back();
        const std::string label = labelFor(done.name) + '.';
        for (size_t index = done.first; !open_.empty() && index < values.size(); ++index) {
            values[index].path.insert(0, label);
            if ((pathBytes_ += label.size()) > kMostPathBytes)
                throw InputError("{} is too large for a report; the most is {} MB of paths", name_,
                                 kMostPathBytes >> 20);
        }
        return true;
    }

    const std::string& name_;
    std::vector<Open> open_;
    size_t pathBytes_ = 0;
};

/// Labels may have dots in them, so each that the path starts with is tried.
bool canHold(const Json& node, std::string_view path) {
    if (node.is_null())
        return true;
    if (path.empty() || node.is_primitive())
        return path.empty() && node.is_primitive();
    bool labelled = false;
    for (const auto& entry : node.items()) {
        const Json& value = entry.value();
        const bool named = node.is_array() && value.contains("name") && value["name"].is_string();
        const std::string label = named ? value["name"].get<std::string>() : entry.key();
        if (!sameName(path.substr(0, label.size()), label) ||
            (path.size() > label.size() && path[label.size()] != '.'))
            continue;
        labelled = true;
        if (canHold(value, path.substr(std::min(label.size() + 1, path.size()))))
            return true;
    }
    return node.is_array() && !labelled;
}

} // namespace

bool reportCanHold(std::string_view json, std::string_view path) {
    return canHold(Json::parse(json), path);
}

ReportValues flattenReport(std::string_view json, const std::string& name) {
    Flattener flattener(name);
    Json::sax_parse(json, &flattener);
    return std::move(flattener.values);
}

} // namespace tonebench
