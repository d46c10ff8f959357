#include "cli/midi.h"

#include "cli/commands.h"
#include "cli/terminal.h"
#include "sim/formats/midi_export.h"
#include "sim/formats/number.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::cli {
namespace {

template <typename Number>
Number parseNumber(std::string_view text, Number least, Number most) {
    const std::optional<Number> value = readNumber<Number>(withoutPlus(text));
    if (value && *value >= least && *value <= most)
        return *value;
    throw InputError("'{}' will not do; give a {}number from {} to {}", text,
                     std::is_integral_v<Number> ? "whole " : "", least, most);
}

/// `1,3-5`.
void addNumbers(std::set<unsigned>& numbers, std::string_view list, unsigned most) {
    for (size_t start = 0; start <= list.size();) {
        const std::string_view item = list.substr(start, list.find(',', start) - start);
        const size_t dash = item.find('-', 1);
        const unsigned first = parseNumber(item.substr(0, dash), 1U, most);
        const unsigned last = dash == std::string_view::npos
                                  ? first
                                  : parseNumber(item.substr(dash + 1), first, most);
        for (unsigned number = first; number <= last; ++number)
            numbers.insert(number);
        start += item.size() + 1;
    }
}

bool isJson(const std::string& format) {
    if (format != "c" && format != "json")
        throw InputError("there is no format '{}'; choose c or json", format);
    return format == "json";
}

std::string checkName(const std::string& name) {
    if (toTuneName(name) != name)
        throw InputError("'{}' cannot name a variable in C; try '{}'", name, toTuneName(name));
    return name;
}

void sayWarnings(const std::vector<std::string>& warnings) {
    constexpr size_t kMostShown = 10;
    for (size_t i = 0; i < std::min(warnings.size(), kMostShown); ++i)
        say("tonebench: warning: " + warnings[i]);
    if (warnings.size() > kMostShown)
        say(fmt::format("tonebench: warning: and {} more", warnings.size() - kMostShown));
}

std::string listTracks(const MidiFile& file) {
    constexpr std::string_view kRow = "{:>5} {:>6} {:>6}  {:<12} {}\n";
    std::string text = fmt::format(kRow, "track", "notes", "voices", "channels", "name");
    MidiFile alone;
    alone.ticksPerBeat = file.ticksPerBeat;
    ScoreOptions everything;
    everything.drums = true;
    for (size_t index = 0; index < file.tracks.size(); ++index) {
        const MidiTrack& track = file.tracks[index];
        std::set<unsigned> used;
        for (const MidiNote& note : track.notes)
            used.insert(note.channel);
        std::string channels;
        for (const unsigned channel : used)
            channels += fmt::format("{}{}{}", channels.empty() ? "" : ",", channel,
                                    channel == kDrumChannel ? " (drums)" : "");
        // A name is in no known encoding, and may hold control characters.
        std::string name = track.name;
        std::replace_if(
            name.begin(), name.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
        alone.tracks = {track};
        text += fmt::format(kRow, index + 1, track.notes.size(),
                            arrange(alone, everything).voices.size(), channels, name);
    }
    return text;
}

std::string convert(const MidiCommand& command) {
    if (command.typesOnly)
        return tuneTypesAsC();
    if (command.file.empty())
        throw InputError("no MIDI file is named; give one, as in 'tonebench midi tune.mid'");
    const MidiFile file = readMidi(command.file);
    if (command.list) {
        sayWarnings(file.warnings);
        return listTracks(file);
    }
    const Score score = arrange(file, command.options);
    sayWarnings(file.warnings);
    sayWarnings(score.warnings);
    if (command.json.value_or(command.output.extension() == ".json"))
        return scoreAsJson(score);
    return scoreAsC(score,
                    command.name.empty() ? toTuneName(command.file.stem().string()) : command.name);
}

} // namespace

std::vector<MidiOption> midiOptions(MidiCommand& command) {
    using Text = const std::string&;
    const auto set = [](bool& flag) { return [&flag](Text /*value*/) { flag = true; }; };
    ScoreOptions& score = command.options;
    return {
        {"FILE", "", "A Standard MIDI File", [&](Text text) { command.file = text; }},
        {"-o,--output", "FILE", "Where to write. The default is standard output",
         [&](Text text) { command.output = text; }},
        {"--format", "c|json", "The default is c, unless the output is named *.json",
         [&](Text text) { command.json = isJson(text); }},
        {"--name", "NAME", "Of the variable in C. The default is the file's",
         [&](Text text) { command.name = checkName(text); }},
        {"--tracks", "LIST", "Only these tracks, counted from 1: 2,4-6",
         [&](Text text) { addNumbers(score.tracks, text, UINT16_MAX); }},
        {"--channels", "LIST", "Only these channels, from 1 to 16",
         [&](Text text) { addNumbers(score.channels, text, 16); }},
        {"--drums", nullptr, "Keep channel 10, the drums", set(score.drums)},
        {"--transpose", "N", "Semitones up, or down if negative",
         [&](Text text) { score.transpose = parseNumber(text, -127, 127); }},
        {"--speed", "FACTOR", "2 is twice as fast",
         [&](Text text) { score.speed = parseNumber(text, 0.01, 100.0); }},
        {"--keep-silence", nullptr, "Keep the silence before the first note",
         set(score.keepSilence)},
        {"--length", "TIME", "Cut the result at this length: 30s, 250ms",
         [&](Text text) { score.seconds = toSeconds(parseTime(text)); }},
        {"--voices", "N", "At most this many; the oldest note gives way",
         [&](Text text) { score.maxVoices = parseNumber(text, 1, 256); }},
        {"--list", nullptr, "List the file's tracks instead", set(command.list)},
        {"--types", nullptr, "Write a C header with the types instead. Needs no FILE",
         set(command.typesOnly)},
    };
}

int execute(const MidiCommand& command, const Catalogue& /*catalogue*/) {
    const std::string text = convert(command);
    if (command.output.empty() || command.output == "-") {
        std::fputs(text.c_str(), stdout);
    } else {
        OutputFile output(command.output);
        output.write(text);
        output.commit();
    }
    return 0;
}

} // namespace tonebench::cli
