#include "sim/scenario/scenario.h"

#include "sim/formats/spelling.h"

#include <glob.h>

#include <set>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

constexpr size_t kMostStepsInFile = 1'000'000;

std::vector<std::string> caseKeysAnd(std::initializer_list<std::string> more) {
    std::vector<std::string> keys{"firmware", "sha256", "board",   "for",   "set",
                                  "starved",  "probes", "rtl",     "steps", "expect",
                                  "sweep",    "font",   "verilog", "name",  "description"};
    keys.insert(keys.end(), more);
    return keys;
}

void merge(std::vector<Yaml::Entry>& entries, const Yaml& map) {
    const size_t inherited = entries.size();
    for (const Yaml::Entry& entry : map.entries()) {
        const auto end = entries.begin() + inherited;
        const auto same = std::find_if(entries.begin(), end, [&entry](const Yaml::Entry& old) {
            return sameName(old.key.text(), entry.key.text());
        });
        if (same != end)
            *same = entry;
        else
            entries.push_back(entry);
    }
}

std::vector<std::string> imagesOf(const Scenario& scenario, const Yaml& pattern) {
    const std::string& text = pattern.text();
    if (std::error_code error;
        text.find_first_of("*?[") == std::string::npos || fs::exists(scenario.pathOf(text), error))
        return {scenario.firmwareOf(text)};
    std::string folder;
    for (const char letter : scenario.pathOf("").string()) {
        if (std::string_view("*?[\\").find(letter) != std::string_view::npos)
            folder += '\\';
        folder += letter;
    }
    glob_t found{};
    glob((fs::path(folder) / text).c_str(), 0, nullptr, &found);
    std::vector<std::string> images(found.gl_pathv, found.gl_pathv + found.gl_pathc);
    globfree(&found);
    if (images.empty())
        pattern.fail(fmt::format("no file matches {}; give a pattern relative to the scenario",
                                 quotedText(text)));
    // In every locale alike, as machines that share out the runs must agree on their order.
    std::sort(images.begin(), images.end());
    return images;
}

std::vector<Sweep> sweepsOf(const Scenario& scenario, const Yaml& map) {
    std::vector<Sweep> sweeps;
    for (const Yaml::Entry& entry : map.entries()) {
        Sweep& sweep = sweeps.emplace_back(Sweep{entry.key.text(), {}, entry.key});
        for (const Yaml& value : entry.value.items()) {
            const std::vector<std::string> values =
                sweep.key == Sweep::kFirmware ? imagesOf(scenario, value)
                                              : std::vector{scenario.settingOf(value.text())};
            sweep.values.insert(sweep.values.end(), values.begin(), values.end());
        }
        if (sweep.values.empty())
            entry.key.fail("this sweep has no values; list them, as in [1, 2]");
    }
    return sweeps;
}

void checkDigest(const Yaml& digest) {
    constexpr size_t kDigits = 64;
    if (digest.text().size() != kDigits ||
        digest.text().find_first_not_of("0123456789abcdefABCDEF") != std::string::npos)
        digest.fail("this is not a SHA-256 digest; give the 64 digits that sha256sum prints");
}

void readCase(const Yaml& map, Scenario& scenario) {
    if (map["firmware"])
        scenario.sha256 = {};
    for (const auto& [key, member] :
         {std::pair("firmware", &Scenario::firmware), std::pair("sha256", &Scenario::sha256),
          std::pair("board", &Scenario::board), std::pair("starved", &Scenario::starved),
          std::pair("probes", &Scenario::probes), std::pair("rtl", &Scenario::rtl),
          std::pair("verilog", &Scenario::verilog), std::pair("font", &Scenario::font)}) {
        if (const Yaml value = map[key])
            scenario.*member = value;
    }
    for (const Yaml& text : {scenario.firmware, scenario.board, scenario.starved}) {
        if (text && text.text().empty())
            text.fail("this is empty; give it a value, or leave it out");
    }
    if (scenario.sha256)
        checkDigest(scenario.sha256);
    if (const Yaml duration = map["for"])
        scenario.duration = duration.as(parseTime);
    if (const Yaml expect = map["expect"]; expect && expect.entries().empty())
        expect.fail("'expect' holds nothing; indent the expectations under it");
    merge(scenario.settings, map["set"]);
    merge(scenario.expect, map["expect"]);
    readSteps(map["steps"], scenario.steps);
    if (const Yaml sweep = map["sweep"])
        scenario.sweeps = sweepsOf(scenario, sweep);
}

} // namespace

fs::path Scenario::pathOf(const std::string& given) const {
    return (file.has_parent_path() ? file.parent_path() : ".") / given;
}

std::string Scenario::firmwareOf(const std::string& given) const {
    std::error_code error;
    const bool isPath = given.find_first_of("/.") != std::string::npos;
    return isPath || fs::is_regular_file(pathOf(given), error) ? pathOf(given).string() : given;
}

std::string Scenario::settingOf(const std::string& value) const {
    std::error_code error;
    return fs::is_regular_file(pathOf(value), error) ? pathOf(value).string() : value;
}

std::vector<Scenario> readScenarios(const fs::path& file) {
    const Yaml root = Yaml::read(file);
    if (root.isNull())
        root.fail("the scenario is empty; start it with 'firmware: NAME' and 'for: 1s'");
    if (const Yaml format = root["format"]; format && format.number() != 1)
        format.fail("this version of Tonebench reads scenarios of format 1; update it");
    root.allowKeys(caseKeysAnd({"cases", "define", "format"}));

    Scenario shared;
    shared.file = file;
    readCase(root, shared);
    const Yaml cases = root["cases"];
    if (!cases)
        return {shared};
    if (cases.items().empty())
        cases.fail("'cases' holds nothing; list them under it, each starting with '- name:'");

    std::vector<Scenario> scenarios;
    std::set<std::string> names;
    size_t steps = 0;
    for (const Yaml& map : cases.items()) {
        map.allowKeys(caseKeysAnd({}));
        Scenario& scenario = scenarios.emplace_back(shared);
        scenario.name = map.at("name").text();
        scenario.line = map.line();
        if (!names.insert(scenario.name).second)
            map["name"].fail("another case has this name; give each its own");
        readCase(map, scenario);
        steps += scenario.steps.size() + scenario.expect.size() + scenario.settings.size();
        if (steps > kMostStepsInFile)
            map.fail(fmt::format("the cases have over {} steps; split the file", kMostStepsInFile));
    }
    return scenarios;
}

} // namespace tonebench
