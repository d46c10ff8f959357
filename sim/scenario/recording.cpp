#include "sim/scenario/recording.h"

#include "sim/kernel/error.h"

namespace tonebench {
namespace fs = std::filesystem;
namespace {

/// To the picosecond.
std::string exactTime(Time time) {
    std::string text = fmt::format("{}.{:012}", time / kSecond, time % kSecond);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.')
        text.pop_back();
    return text + "s";
}

std::string yamlText(std::string_view text) {
    std::string result = "\"";
    for (const char letter : text) {
        if (letter == '\n')
            result += "\\n";
        else if (static_cast<uint8_t>(letter) < ' ' || letter == '\x7f')
            result += fmt::format("\\x{:02x}", static_cast<int>(letter));
        else if (letter == '"' || letter == '\\')
            result += {'\\', letter};
        else
            result += letter;
    }
    return result + '"';
}

/// YAML's text is Unicode, so only ASCII is sure to come back as the same bytes.
std::string yamlBytes(std::string_view bytes) {
    if (std::all_of(bytes.begin(), bytes.end(), [](char byte) { return (byte & 0x80) == 0; }))
        return yamlText(bytes);
    std::string list;
    for (const char byte : bytes)
        list += fmt::format("{}{}", list.empty() ? "[" : ", ", static_cast<uint8_t>(byte));
    return list + "]";
}

class Writer {
public:
    Writer(const fs::path& file, Time end) : end_(end) {
        std::error_code error;
        folder_ = fs::absolute(file, error).parent_path();
    }

    std::string path(const fs::path& target) const {
        std::error_code error;
        const fs::path relative = fs::proximate(fs::absolute(target, error), folder_, error);
        return yamlText((relative.has_parent_path() ? relative : "." / relative).string());
    }

    void add(const HandInputs& script) {
        for (const Press& press : script.presses) {
            if (press.duration != 0)
                step(press.at,
                     fmt::format("press: {}, for: {}", press.control, exactTime(press.duration)));
        }
        for (const KnobStep& nudge : script.knobSteps)
            step(nudge.at,
                 fmt::format("nudge: {}, by: {}", nudge.control, nudge.clockwise ? 1 : -1));
        for (const Move& move : script.moves)
            step(move.at, fmt::format("move: {}, to: {}", move.control, move.to));
        for (const SerialText& serial : script.serial)
            step(serial.at, "serial: " + yamlBytes(serial.text));
        for (const Time time : script.resets)
            step(time, "reset: yes");
    }

    std::string steps() const {
        std::string text = steps_.empty() ? "" : "steps:\n";
        for (const auto& [time, action] : steps_)
            text += fmt::format("  - {{at: {}, {}}}\n", exactTime(time), action);
        return text;
    }

private:
    void step(Time time, std::string action) {
        if (time < end_)
            steps_.emplace(time, std::move(action));
    }

    fs::path folder_;
    Time end_;
    std::multimap<Time, std::string> steps_;
};

} // namespace

std::string recordScenario(const Simulation& simulation, const fs::path& file) {
    const HandInputs hand = simulation.handInputs();
    if (!hand.complete)
        throw InputError("no scenario can repeat this run, as a debugger or a snapshot changed it, "
                         "or too much was played; start it afresh, and play again");
    const Firmware& firmware = simulation.firmware();
    const RunOptions& options = simulation.options();
    const Time end = simulation.status().time;
    Writer writer(file, end);
    writer.add(hand);

    std::string text =
        fmt::format("format: 1\nfirmware: {}\nboard: {}\nfor: {}\n",
                    firmware.bundled ? firmware.bundled->name : writer.path(firmware.path),
                    firmware.board->name, exactTime(end));
    const auto addList = [&text](std::string_view key, const auto& items, auto describe) {
        if (!items.empty())
            text += fmt::format("{}:\n", key);
        for (const auto& item : items)
            text += fmt::format("  {}\n", describe(item));
    };
    const auto listed = [](const std::string& item) { return "- " + yamlText(item); };
    addList("set", options.settings, [&writer](const auto& setting) {
        std::error_code error;
        return fmt::format("{}: {}", setting.first,
                           fs::is_regular_file(setting.second, error) ? writer.path(setting.second)
                                                                      : yamlText(setting.second));
    });
    addList("rtl", options.rtl, listed);
    addList("verilog", options.verilog, [&writer](const VerilogModule& module) {
        return "- " + writer.path(fmt::format("{}@{:#x}", module.file.string(), module.address));
    });
    addList("probes", simulation.probes(), listed);
    if (const std::string starved = simulation.starvedCondition(); !starved.empty())
        text += fmt::format("starved: {}\n", yamlText(starved));
    return text + writer.steps();
}

} // namespace tonebench
