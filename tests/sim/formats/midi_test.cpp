#include "sim/formats/midi_export.h"
#include "sim/kernel/error.h"

#include <gtest/gtest.h>

#include <random>
#include <sstream>

namespace tonebench {
namespace {

std::string fromHex(const std::string& text) {
    std::istringstream words(text);
    std::string bytes;
    for (unsigned byte = 0; words >> std::hex >> byte;)
        bytes += static_cast<char>(byte);
    return bytes;
}

std::string chunk(const std::string& name, const std::string& data) {
    return name + fromHex(fmt::format("0 0 {:x} {:x}", data.size() >> 8, data.size() & 0xFF)) +
           data;
}

std::string track(const std::string& events) {
    return chunk("MTrk", fromHex(events + " 00 FF 2F 00"));
}

/// 14 bytes, so the first track's events begin at byte 22. At 0x60 ticks a beat, 0x60 is 0.5 s.
std::string header(unsigned type, size_t tracks, const std::string& division = "00 60") {
    return chunk("MThd", fromHex(fmt::format("0 {} 0 {:x} {}", type, tracks, division)));
}

std::string single(const std::string& events) {
    return header(0, 1) + track(events);
}

std::string riff(const std::string& midi) {
    return "RIFF" + fromHex("0 0 0 0") + "RMIDDISP" + fromHex("1 0 0 0 41 0") + "data" +
           fromHex(fmt::format("{:x} 0 0 0", midi.size())) + midi + "LIST" + fromHex("0 0 0 0");
}

/// `KEY@START+LENGTH` in seconds, with a bar between voices.
std::string notesOf(const std::string& bytes, const ScoreOptions& options = {}) {
    const Score score = arrange(parseMidi(bytes, "a.mid"), options);
    std::string text;
    for (const std::vector<ScoreNote>& voice : score.voices) {
        text += text.empty() ? "" : " |";
        for (const ScoreNote& note : voice) {
            const double start = score.tempo.secondsAt(note.start);
            text += fmt::format("{}{}@{:g}+{:g}", text.empty() ? "" : " ", note.key, start,
                                score.tempo.secondsAt(note.end) - start);
        }
    }
    return text;
}

std::string errorOf(const std::string& bytes, const ScoreOptions& options = {}) {
    try {
        notesOf(bytes, options);
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

template <typename Change>
ScoreOptions with(Change change) {
    ScoreOptions options;
    change(options);
    return options;
}

const std::string kMiddleC = "00 90 3C 40 60 80 3C 00";
const std::string kScale = "60 90 3C 40 60 3C 00 00 3E 40 60 3E 00 00 40 40 60 40 00";
const std::string kOneSecondBeats = " FF 51 03 0F 42 40 ";

TEST(MidiFile, ReadsFilesAsTheyAreInTheWild) {
    struct Case {
        std::string what, bytes, notes;
    };
    const std::vector<Case> cases{
        {"running status and velocity 0", single(kScale), "60@0+0.5 62@0.5+0.5 64@1+0.5"},
        {"running status after meta and SysEx",
         single("00 90 3C 40 00 FF 01 01 41 60 3C 00 00 F0 02 7E F7 00 F7 01 F8 00 3E 40 60 3E 00"),
         "60@0+0.5 62@0.5+0.5"},
        {"other messages", single("00 C0 05 00 06 00 D0 10 00 E0 00 40 00 A0 3C 01 " + kMiddleC),
         "60@0+0.5"},
        {"a long delta", single("00 90 3C 40 81 40 3C 00"), "60@0+1"},
        {"overlapping notes", single("00 90 3C 40 30 3C 40 30 3C 00 60 3C 00"),
         "60@0+0.5 | 60@0.25+0.75"},
        {"a strike just before the release", single("00 90 3C 40 60 3C 40 00 3C 00 30 3C 00"),
         "60@0+0.5 60@0.5+0.25"},
        {"one key on two channels", single("00 90 3C 40 30 91 3C 40 30 3C 00 60 90 3C 00"),
         "60@0+1 | 60@0.25+0.25"},
        {"a release of nothing", single("00 80 3C 00 " + kMiddleC), "60@0+0.5"},
        {"all notes off", single("00 90 3C 40 00 91 30 40 60 B0 7B 00 60 81 30 00"),
         "60@0+0.5 | 48@0+1"},
        {"tempo in a later track", header(1, 2) + track(kScale) + track("81 40" + kOneSecondBeats),
         "60@0+0.5 62@0.5+1 64@1.5+1"},
        {"tempo within a note", single("00 90 3C 40 60" + kOneSecondBeats + "60 3C 00"),
         "60@0+1.5"},
        {"type 2", header(2, 2) + track("00" + kOneSecondBeats + kMiddleC) + track(kMiddleC),
         "60@0+1 60@1+0.5"},
        {"25 frames of 40 ticks", header(0, 1, "E7 28") + track("00" + kOneSecondBeats + kMiddleC),
         "60@0+0.096"},
        {"29.97 frames of 4 ticks", header(0, 1, "E3 04") + track(kMiddleC), "60@0+0.8008"},
        {"a RIFF wrapper", riff(single(kMiddleC)), "60@0+0.5"},
        {"unknown chunks",
         header(0, 1) + chunk("XFIH", "MTrk") + track(kMiddleC) + chunk("XFKM", ""), "60@0+0.5"},
        {"a longer header", chunk("MThd", fromHex("0 0 0 1 0 60 0 0")) + track(kMiddleC),
         "60@0+0.5"},
    };
    for (const Case& test : cases) {
        EXPECT_EQ(notesOf(test.bytes), test.notes) << test.what;
        EXPECT_TRUE(parseMidi(test.bytes, "a.mid").warnings.empty()) << test.what;
    }
}

TEST(MidiFile, WarnsOfDamageAtTheEndAndKeepsTheNotes) {
    const std::string whole = single(kMiddleC);
    const std::vector<std::pair<std::string, std::string>> cases{
        {whole + "\x1a", "byte 34: stray bytes at the end"},
        {whole + std::string(100, '\0'), "byte 34: stray bytes at the end"},
        {whole + "made with a shareware editor", "byte 34: stray bytes at the end"},
        {whole + whole, "byte 34: a second MIDI file"},
        {whole.substr(0, 33), "byte 33: the file ends early"},
        {whole.substr(0, 30), "byte 30: the file ends early"},
        {header(0, 1) + chunk("MTrk", fromHex(kMiddleC)), "byte 30: track 1 has no end-of-track"},
        {single(kMiddleC + " 00 FF 2F 00"), "byte 34: stray bytes after track 1"},
        {header(1, 2) + track(kMiddleC), "byte 10: the header's count of tracks is 2"},
        {single("00 90 3C 40 60 FF 01 00"), "byte 34: track 1 never releases 1 "},
    };
    for (const auto& [bytes, warning] : cases) {
        EXPECT_EQ(notesOf(bytes), "60@0+0.5") << warning;
        const std::string first = parseMidi(bytes, "a.mid").warnings.at(0);
        EXPECT_TRUE(first.starts_with("a.mid: " + warning)) << first;
    }
}

TEST(MidiFile, NamesTheByteAtFault) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "byte 0: there is no 'MThd'"},
        {"RIFF....WAVEfmt ", "byte 0: there is no 'MThd'"},
        {"RIFF....RMID", "byte 12: the RIFF wrapper has no 'data'"},
        {header(0, 1).substr(0, 11), "byte 11: the file ends within its header"},
        {chunk("MThd", "") + track(kMiddleC), "byte 4: the header cannot be 0 bytes"},
        {header(3, 1) + track(kMiddleC), "byte 8: the file's type is 3"},
        {header(0, 1, "0 0") + track(kMiddleC), "byte 12: the time division is zero"},
        {header(0, 1, "F0 4") + track(kMiddleC), "byte 12: SMPTE time has no rate of 16"},
        {header(0, 1), "byte 14: there is no track"},
        {single("00 3C 40"), "byte 23: a data byte comes before"},
        {riff(single("00 3C 40")), "byte 53: a data byte comes before"},
        {single("00 90 3C 90"), "byte 25: 0x90 is not a data byte"},
        {single("00 F4"), "byte 23: status 0xF4"},
        {single("81 81 81 81 00 90 3C 40"), "byte 22: a variable-length number"},
        {single("00 FF 51 03 00 00 00"), "byte 23: a tempo event"},
        {header(1, 2) + track("00 FF 01 7F") + track(kMiddleC), "byte 22: an event runs past"},
        {header(1, 2) + track(kMiddleC) + fromHex("0") + track(kMiddleC), "byte 34: no chunk"},
    };
    for (const auto& [bytes, message] : cases)
        EXPECT_TRUE(errorOf(bytes).starts_with("a.mid: " + message)) << errorOf(bytes);
}

TEST(MidiFile, ConvertsOrRefusesAnyDamagedFile) {
    const std::string whole = riff(header(1, 2) + track(kScale) + track("30" + kOneSecondBeats));
    std::mt19937 random(1);
    for (int turn = 0; turn < 5000; ++turn) {
        std::string bytes = whole.substr(0, turn % 2 == 0 ? 1 + random() % whole.size() : SIZE_MAX);
        for (int i = 0; i < 2; ++i)
            bytes[random() % bytes.size()] = static_cast<char>(random());
        const std::string error = errorOf(bytes);
        ASSERT_TRUE(error == "no error" || error.starts_with("a.mid: byte ")) << error;
    }
}

TEST(MidiScore, ChoosesTracksAndChannels) {
    const std::string bytes = header(1, 3) + track("00" + kOneSecondBeats + kMiddleC) +
                              track("00 91 30 40 60 30 00") + track("00 99 24 40 60 24 00");
    EXPECT_EQ(notesOf(bytes), "60@0+1 | 48@0+1");
    EXPECT_EQ(notesOf(bytes, with([](auto& o) { o.drums = true; })), "60@0+1 | 48@0+1 | 36@0+1");
    EXPECT_EQ(notesOf(bytes, with([](auto& o) { o.tracks = {2}; })), "48@0+1");
    EXPECT_EQ(notesOf(bytes, with([](auto& o) { o.channels = {1, 10}; })), "60@0+1 | 36@0+1");
    EXPECT_EQ(errorOf(bytes, with([](auto& o) { o.tracks = {4}; })),
              "a.mid has no track 4; choose from 1 to 3, which --list shows");
    EXPECT_EQ(arrange(parseMidi(bytes, "a.mid"), with([](auto& o) { o.tracks = {3}; })).warnings,
              std::vector<std::string>{"a.mid: no notes are left; --drums keeps the drums"});
}

TEST(MidiScore, TransposesAllButDrums) {
    const std::string bytes = single("00 99 24 40 " + kMiddleC + " 00 89 24 00");
    ScoreOptions options = with([](auto& o) { o.drums = true; });
    options.transpose = -12;
    EXPECT_EQ(notesOf(bytes, options), "48@0+0.5 | 36@0+0.5");
    options.transpose = 68;
    EXPECT_EQ(errorOf(bytes, options),
              "a.mid: note 60 would become 128, outside 0 to 127; transpose by less");
}

TEST(MidiScore, CutsAfterTrimmingAndSpeed) {
    const std::string bytes = single(kScale);
    ScoreOptions options = with([](auto& o) { o.speed = 2; });
    options.seconds = 0.3;
    EXPECT_EQ(notesOf(bytes, options), "60@0+0.25 62@0.25+0.05");
    options.seconds = 0.5;
    EXPECT_EQ(notesOf(bytes, options), "60@0+0.25 62@0.25+0.25");
    options.keepSilence = true;
    EXPECT_EQ(notesOf(bytes, options), "60@0.25+0.25");
}

TEST(MidiScore, KeepsATempoFromTheTrimmedSilence) {
    EXPECT_EQ(notesOf(single("30" + kOneSecondBeats + "30 90 3C 40 60 3C 00")), "60@0+1");
}

TEST(MidiScore, EndsTheOldestNoteWhenVoicesAreLimited) {
    const std::string bytes = single("00 90 30 40 30 3C 40 30 40 40 60 B0 7B 00");
    EXPECT_EQ(notesOf(bytes, with([](auto& o) { o.maxVoices = 2; })),
              "48@0+0.5 64@0.5+0.5 | 60@0.25+0.75");
    const std::string chord = single("00 90 3C 40 00 43 40 60 B0 7B 00");
    EXPECT_EQ(notesOf(chord, with([](auto& o) { o.maxVoices = 1; })), "67@0+0.5");
}

TEST(MidiExport, WritesJsonInSeconds) {
    EXPECT_EQ(scoreAsJson(arrange(parseMidi(single(kMiddleC), "a.mid"), {})), R"({"voices": [
  [{"start": 0.0, "length": 0.5, "note": 60, "velocity": 64}]
]}
)");
}

TEST(MidiExport, WritesCInBeatsWithATempoMap) {
    const std::string bytes = single("00 90 3C 40 60" + kOneSecondBeats + "30 3C 00");
    const std::string text = scoreAsC(arrange(parseMidi(bytes, "a.mid"), {}), "a");
    for (const char* line :
         {"#define TUNE_TICKS_PER_BEAT 960", "{0, 1440, 60, 64},", "{0, 500000},",
          "{960, 1000000},", "tune a = {a_voices, 1, a_tempos, 2, 1440};"})
        EXPECT_NE(text.find(line), std::string::npos) << line;
}

TEST(MidiExport, RefusesWhatItsFieldsCannotHold) {
    const Score score =
        arrange(parseMidi(single("00 90 3C 40 FF FF FF 7F 3E 40 FF FF FF 7F 3C 00"), "a.mid"), {});
    EXPECT_THROW(scoreAsC(score, "a"), InputError);
}

TEST(MidiExport, MakesANameForC) {
    EXPECT_EQ(toTuneName("my song-2"), "my_song_2");
    EXPECT_EQ(toTuneName("5432gone"), "tune_5432gone");
    EXPECT_EQ(toTuneName("default"), "tune_default");
}

} // namespace
} // namespace tonebench
