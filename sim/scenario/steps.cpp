#include "sim/formats/spelling.h"
#include "sim/scenario/scenario.h"

namespace tonebench {
namespace {

constexpr size_t kMostSteps = 200'000;

struct Action {
    std::string name;
    std::vector<std::string> keys;
};

const std::vector<Action> kActions{
    {"press", {"for"}}, {"hold", {}},
    {"release", {}},    {"turn", {"by", "for"}},
    {"nudge", {"by"}},  {"move", {"to"}},
    {"serial", {}},     {"midi", {"for", "speed", "transpose", "tracks", "channels"}},
    {"reset", {}},      {"expect", {"for", "within", "over", "channel", "mark"}},
};
const std::vector<std::string> kTimingKeys{"at", "repeat", "every"};

bool contains(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

const Action& actionOf(const Yaml& step) {
    static const std::vector<std::string> kAllKeys = [] {
        std::vector<std::string> keys = kTimingKeys;
        for (const Action& action : kActions)
            keys.push_back(action.name);
        for (const Action& action : kActions)
            std::copy_if(action.keys.begin(), action.keys.end(), std::back_inserter(keys),
                         [&keys](const std::string& key) { return !contains(keys, key); });
        return keys;
    }();
    step.allowKeys(kAllKeys);

    const Action* found = nullptr;
    for (const Action& action : kActions) {
        if (step[action.name] && found != nullptr)
            step.fail(fmt::format("a step does one thing; give '{}' and '{}' a step each",
                                  found->name, action.name));
        found = step[action.name] ? &action : found;
    }
    if (found == nullptr)
        step.fail("this step does nothing; add press, turn, move, serial, midi or expect");
    for (const Yaml::Entry& entry : step.entries()) {
        const std::string& key = entry.key.text();
        if (key != found->name && !contains(kTimingKeys, key) && !contains(found->keys, key))
            entry.key.fail(fmt::format("'{}' does not go with '{}'; remove it", key, found->name));
    }
    return *found;
}

Time lengthOf(const Yaml& value) {
    const Time length = value.as(parseTime);
    if (length == 0)
        value.fail("this lasts no time; give it a length, such as 100ms");
    return length;
}

class StepReader {
public:
    explicit StepReader(std::vector<Step>& steps) : steps_(steps) {
        for (const Step& step : steps)
            noteMark(step);
    }

    /// A list within a list is a run of steps, as an alias brings one.
    void add(const Yaml& source) {
        if (!source.isList())
            return addStep(source);
        for (const Yaml& each : source.items())
            add(each);
    }

private:
    void addStep(const Yaml& source) {
        Step step{source, actionOf(source).name, {}};
        readStart(step);
        if (source["for"] && source["within"])
            source.fail("'for' checks a stretch and 'within' waits; keep one of them");
        if (const Yaml length = source["for"] ? source["for"] : source["within"])
            step.length = lengthOf(length);
        if (step.action == "expect" && step.value().entries().empty())
            step.value().fail("'expect' holds nothing; add an expectation, such as {LED0: on}");
        previous_ = step;

        const bool repeats = source["repeat"] || source["every"];
        const Time count = repeats ? source.at("repeat").integer(1, kMostSteps) : 1;
        const Time period = repeats ? lengthOf(source.at("every")) : 0;
        if (repeats && source["mark"])
            source.fail("a mark names one moment; remove it, or 'repeat'");
        if (steps_.size() + count > kMostSteps)
            source.fail(fmt::format("this makes over {} steps; repeat less", kMostSteps));
        const Time origin = step.since.empty() ? 0 : marks_.at(step.since);
        for (Time turn = 0; turn < count; ++turn, step.at += period) {
            if (step.at > kLongestTime || origin + step.at + step.length > kLongestTime)
                source.fail("this step ends after more than 100 days; move it earlier");
            step.latestEnd = origin + step.at + step.length;
            steps_.push_back(step);
        }
        noteMark(steps_.back());
    }

    /// `1s`, `+1s`, `MARK` or `MARK+1s`.
    void readStart(Step& step) const {
        const Yaml at = step.source.at("at");
        const std::string& text = at.text();
        if (text.starts_with('+')) {
            step.since = previous_.since;
            step.at = previous_.at + at.blame([&text] { return parseTime(text.substr(1)); });
        } else if (text.empty() || std::isalpha(static_cast<uint8_t>(text.front())) == 0) {
            step.at = at.as(parseTime);
        } else {
            step.since = text.substr(0, text.find_first_of(" +"));
            if (!marks_.contains(step.since))
                failForMark(at, step.since);
            const size_t plus = text.find_first_not_of(' ', step.since.size());
            if (plus != std::string::npos && text[plus] != '+')
                at.fail(fmt::format("write a time after a mark as {}+50ms", step.since));
            if (plus != std::string::npos)
                step.at = at.blame([&] { return parseTime(text.substr(plus + 1)); });
        }
        if (!step.since.empty() && step.action != "expect")
            at.fail(fmt::format("only an expectation can count from the mark '{}'; give this input "
                                "a time from power-on",
                                step.since));
    }

    [[noreturn]] void failForMark(const Yaml& at, const std::string& name) const {
        std::vector<std::string> names;
        names.reserve(marks_.size());
        for (const auto& mark : marks_)
            names.push_back(mark.first);
        at.fail(fmt::format("{} is neither a time nor a mark of a step above; {}", quotedText(name),
                            names.empty() ? "write one like 250ms" : suggestName(name, names)));
    }

    void noteMark(const Step& step) {
        const Yaml mark = step.source["mark"];
        if (!mark)
            return;
        const std::string& name = mark.text();
        if (name.empty() || std::isalpha(static_cast<uint8_t>(name.front())) == 0 ||
            name.find_first_of(" +") != std::string::npos)
            mark.fail("a mark is one word that starts with a letter; rename it");
        if (!marks_.emplace(name, step.latestEnd).second)
            mark.fail("a step above has this mark; give each its own");
    }

    std::vector<Step>& steps_;
    std::map<std::string, Time> marks_; ///< The latest that each can come.
    Step previous_;
};

} // namespace

void readSteps(const Yaml& list, std::vector<Step>& steps) {
    StepReader reader(steps);
    for (const Yaml& step : list.items())
        reader.add(step);
}

} // namespace tonebench
