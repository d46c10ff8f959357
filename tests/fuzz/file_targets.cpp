// Firmware images and MIDI files.

#include "firmware/toolchain/builder/builder.h"
#include "sim/debug/inspection.h"
#include "sim/formats/elf_details.h"
#include "sim/formats/input_file.h"
#include "sim/formats/midi_export.h"
#include "sim/formats/variable.h"
#include "sim/kernel/error.h"
#include "tests/fuzz/machines.h"
#include "tests/fuzz/target.h"

#include <charconv>

namespace tonebench::fuzz {
namespace {

using namespace std::string_literals;

/// Of a table's entries, so that a large table does not make a slow input.
constexpr size_t kMostLookedAt = 24;

template <typename Item>
std::span<const Item> firstOf(const std::vector<Item>& items) {
    return std::span(items).first(std::min(items.size(), kMostLookedAt));
}

void checkImage(const Image& image) {
    uint64_t end = 0;
    for (const Segment& segment : image.segments) {
        require(!segment.bytes.empty() && segment.address >= end, "segments are in order");
        end = segment.end() + 1;
    }
    for (const DebugInfo::LineRange& range : image.debug.lines)
        require(range.file < image.debug.files.size(), "a line has a file");
}

void readDetails(const Image& image) {
    const debug::ElfDetails details(image);
    for (const auto& statement : firstOf(details.statements())) {
        require(statement.file < details.files().size(), "a statement has a file");
        image.describeAddress(statement.address);
        details.unwind(statement.address, {}, [](uint32_t address) { return address; });
    }
    scalarVariableNames(image);
    for (const DebugInfo::Global& global : firstOf(image.debug.globals)) {
        const bool isArray = global.type->kind == DataType::Kind::Array;
        for (const char* part : {"", ".on[0]", ".gain"}) {
            try {
                const std::array<uint8_t, 8> bytes{0x80, 1, 2, 3, 4, 5, 6, 0xff};
                findVariable(image, global.name + (isArray ? "[1]" : "") + part)
                    .decode(bytes.data());
            } catch (const InputError&) {
                // The next may still be found.
            }
        }
    }
}

void loadAndRun(std::string_view bytes) {
    const Firmware firmware = catalogue().open(scratch().write("image", bytes));
    checkImage(*firmware.image);
    readDetails(*firmware.image);
    Simulation run(firmware, referenceOptions());
    run.runUntil(kMicrosecond);
    const debug::Debugger& debugger = debug::Debugger::of(run);
    const std::vector<debug::VariableNode> variables = debug::globals(debugger);
    for (const debug::VariableNode& variable : firstOf(variables)) {
        debug::formatValue(debugger, variable);
        if (const size_t count = variable.childCount(); count != 0)
            debug::formatValue(debugger, variable.child(count - 1));
    }
    lookAt(run);
}

/// No mutation would get past a record's count and checksum, so `??` stands for the right ones.
std::string completed(std::string record) {
    const size_t count = record.find("??");
    if (count > 2 || !record.ends_with("??") || record.size() < count + 4)
        return record;
    const bool isIntel = record.front() == ':';
    const size_t size = (record.size() - count) / 2;
    record.replace(count, 2, fmt::format("{:02X}", (size - (isIntel ? 5 : 1)) & 0xff));
    uint8_t sum = isIntel ? 0 : 0xff;
    for (size_t at = count; at + 4 <= record.size(); at += 2) {
        uint8_t byte = 0;
        std::from_chars(&record[at], &record[at + 2], byte, 16);
        sum -= byte;
    }
    return record.replace(record.size() - 2, 2, fmt::format("{:02X}", sum));
}

void loadRecords(std::string_view bytes) {
    std::string text;
    for (const std::string& line : split(bytes, "\n"))
        text += (text.empty() ? "" : "\n") + completed(line);
    const Image image = loadImage(scratch().write("image", text));
    checkImage(image);
    const BoardInfo& board = *catalogue().open(image.path).board;
    board.create({}, referenceOptions().engine)->load(image);
}

void convertMidi(std::string_view bytes) {
    const MidiFile file = parseMidi(bytes, "tune.mid");
    ScoreOptions few;
    few.maxVoices = 2;
    few.drums = few.keepSilence = true;
    few.speed = 0.5;
    few.seconds = 3;
    for (const ScoreOptions& options : {few, ScoreOptions{}}) {
        const Score score = arrange(file, options);
        require(score.voices.size() <= options.maxVoices, "the limit on voices is kept");
        for (const std::vector<ScoreNote>& voice : score.voices) {
            double free = 0;
            for (const ScoreNote& note : voice) {
                require(note.start >= free && note.end >= note.start, "notes do not overlap");
                free = note.end;
            }
        }
        require(scoreAsJson(score).find("nan") == std::string::npos, "times are numbers");
        scoreAsC(score, "tune");
    }
}

Texts elfSeeds() {
    const std::vector<uint8_t> withStabs = toolchain::buildElf(R"(
        .global _start
_start: lda.w r0, count
1:      rjmp 1b
        .data
count:  .word 7
        .section .stab
        .word 1, 0x00000003, 9, 1, 0x64000000, _start, 0, 0x44000007, _start, 5, 0x24000000, 1b
        .section .stabstr
        .asciz "", "a.s", "f:F"
)");
    Texts seeds{{withStabs.begin(), withStabs.end()}};
    for (const char* name : {"dwarf2", "dwarf4", "dwarf5", "compressed"})
        seeds.push_back(readFile(fmt::format("{}/{}.elf", FUZZ_SEED_FOLDER, name)));
    return seeds;
}

Texts recordSeeds() {
    const std::string stm32 = ":??0000040800??\n:??0000000020002009000008FEE7??\n"
                              ":??00000508000009??\n:??000001??\n";
    const std::string psoc = ":080000000010002009000000BF";
    std::string wide = "\xff\xfe";
    for (const char letter : psoc + "\r\n:00000001FF")
        wide += {letter, '\0'};
    return {stm32,
            psoc + " ; vectors\n:??0000020100??\n:??00F0001122??\n:??00000300000009??\n:??000001??",
            "S0??00006869??\nS3??080000000020002009000008FEE7??\nS5??0001??\nS7??08000009??\n",
            "S1??00000010002009000000??\nS2??000008FEE7??\nS9??0000??\n",
            wide,
            "\x00\x20\x00\x20\x09\x00\x00\x08\xfe\xe7"s};
}

Texts midiSeeds() {
    const auto chunk = [](const std::string& name, const std::string& data) {
        return name + "\0\0\0"s + static_cast<char>(data.size()) + data;
    };
    const std::string tempos =
        chunk("MTrk", "\0\xff\3\2hi\0\xff\x51\3\7\xa1\x20\x60\xff\x51\3\3\0\0\0\xff\x2f\0"s);
    const std::string notes =
        chunk("MTrk", "\0\xc0\5\0\x90\x3c\x40\0\x40\x40\x10\x43\x40\x81\0\x3c\0\0\x99\x24\x7f"
                      "\0\xf0\2\1\xf7\x60\x80\x40\0\0\xb0\x7b\0\0\xff\x2f\0"s);
    const std::string single = chunk("MThd", "\0\0\0\1\0\x60"s) + notes;
    return {single, chunk("MThd", "\0\1\0\2\1\xe0"s) + tempos + notes,
            chunk("MThd", "\0\2\0\3\xe7\x28"s) + notes + tempos + notes,
            "RIFF\0\0\0\0RMIDdata"s + static_cast<char>(single.size()) + "\0\0\0"s + single};
}

} // namespace

std::vector<Target> fileTargets() {
    return {
        {"elf", loadAndRun, elfSeeds,
         ".stab|.symtab|.debug_line|.debug_frame|.zdebug_info|pxCurrentTCB|kernel_running|$t|$d",
         16384, 600},
        {"records", loadRecords, recordSeeds,
         "??|\n|:??|\nS3??|\nS6??|FFFF|0000|9050|\r|\x1a|\xef\xbb\xbf|\xfe\xff|//", 1024, 600},
        {"midi", convertMidi, midiSeeds,
         "MTrk|MThd|\xff\x51\x03|\xff\x2f|\xff\xff\xff\x7f|\x90\x3c\x40|\xb0\x78", 1024, 20'000},
    };
}

} // namespace tonebench::fuzz
