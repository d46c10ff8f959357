#include "image_fixture.h"

namespace tonebench {
namespace {

using namespace std::string_literals;
using Segments = std::vector<Segment>;
using Records = ImageTest;
using RawImage = ImageTest;
using WrongFile = ImageTest;

// Both put D7 03 C0 08 at 0x80000010, and start there.
constexpr const char* kHex = ":0200000480007A\n:04001000D703C0084A\n:040000058000001067\n"
                             ":00000001FF\n";
constexpr const char* kSRecords = "S0030000FC\nS30980000010D703C008C4\nS705800000106A\n";

std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (size_t at = 0; (at = text.find(from, at)) != text.npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string widened(std::string_view text, std::string_view before, std::string_view after) {
    std::string wide;
    for (const char c : text)
        wide.append(before).append(1, c).append(after);
    return wide;
}

std::vector<std::string> asPeopleSaveIt(const std::string& text) {
    std::string lower = text;
    for (char& c : lower)
        c = static_cast<char>(std::tolower(c));
    const std::string dos = replaced(text, "\n", "\r\n");
    return {text,
            lower,
            dos,
            dos + "\x1a",
            dos + std::string(40, '\0'),
            replaced(text, "\n", "\r"),
            replaced(text, "\n", "\r\r\n"),
            replaced(text, "\n", " \t\n\n  "),
            replaced(text, "\n", "\xc2\xa0\n"),
            text.substr(0, text.size() - 1),
            "; built on f\xf8rste try\n" + text,
            "\xef\xbb\xbf" + text,
            "\xef\xbb\xbf" + text + "\xef\xbb\xbf" + text,
            "\xff\xfe" + widened(dos, "", "\0"s),
            "\xfe\xff" + widened(dos, "\0"s, ""),
            widened(dos, "", "\0"s),
            widened(dos, "\0"s, ""),
            "\xff\xfe\0\0"s + widened(text, "", "\0\0\0"s)};
}

TEST_F(Records, AreReadHoweverTheyWereSaved) {
    for (const char* records : {kHex, kSRecords}) {
        for (const std::string& text : asPeopleSaveIt(records)) {
            SCOPED_TRACE(testing::PrintToString(text));
            const Image image = load(text, "misnamed.bin");
            EXPECT_EQ(image.format,
                      records[0] == ':' ? ImageFormat::IntelHex : ImageFormat::SRecord);
            EXPECT_EQ(image.segmentsAt(0x1000), (Segments{{0x80000010, {0xd7, 0x03, 0xc0, 0x08}}}));
            EXPECT_EQ(image.entry, 0x80000010);
            EXPECT_FALSE(image.elfMachine);
        }
    }
}

TEST_F(Records, AreJoinedInAnyOrderAndMayRepeat) {
    const Image image = load(":020002000304F5\n:0100100009E6\n:03000000010203F7\n:00000001FF\n");
    EXPECT_EQ(image.segments, (Segments{{0, {1, 2, 3, 4}}, {0x10, {9}}}));
    EXPECT_FALSE(image.entry);
}

TEST_F(Records, ASecondPartStartsFromBaseZero) {
    EXPECT_EQ(load(kHex + ":0100100009E6\n:00000001FF\n"s).segments,
              (Segments{{0x10, {9}}, {0x80000010, {0xd7, 0x03, 0xc0, 0x08}}}));
}

TEST_F(Records, OnlySegmentAddressesWrap) {
    const Image image = load(":020000021000EC\n:02FFFF000102FD\n:0400000310000020C9\n:00000001FF");
    EXPECT_EQ(image.segments, (Segments{{0x10000, {2}}, {0x1ffff, {1}}}));
    EXPECT_EQ(image.entry, 0x10020);
    EXPECT_EQ(load(":020000040001F9\n:02FFFF000102FD\n:00000001FF").segments,
              (Segments{{0x1ffff, {1, 2}}}));
}

TEST_F(Records, ShortSRecordsMayEndWithACountOrNoStart) {
    for (const char* end : {"S5030002FA", "S9030000FC"}) {
        const Image image = load("S104123401B4\nS205123456025C\n"s + end);
        EXPECT_EQ(image.segments, (Segments{{0x1234, {1}}, {0x123456, {2}}}));
        EXPECT_FALSE(image.entry);
    }
}

TEST_F(Records, FaultsAreNamedWithTheirLine) {
    EXPECT_TRUE(rejected(replaced(kHex, "084A", "084B"), ":2: the checksum is 4B but"));
    EXPECT_TRUE(rejected(replaced(kHex, "084A", "084B"), "give 4A"));
    EXPECT_TRUE(rejected(replaced(kSRecords, "C4", "C5"), ":2: the checksum is C5"));
    EXPECT_TRUE(rejected(replaced(kHex, "D703", "D7O3"), ":2: 'O' is not a hexadecimal digit"));
    EXPECT_TRUE(rejected(replaced(kHex, "D703", "D7\0\1"s), ":2: byte 0x00 is not"));
    EXPECT_TRUE(rejected(replaced(kHex, "D703", "D70300"), ":2: the record is longer"));
    EXPECT_TRUE(rejected("firmware\n"s + kHex, ":1: an Intel HEX record starts with ':'"));
    EXPECT_TRUE(rejected(kSRecords + "done\n"s, ":4: an S-record starts with"));
    EXPECT_TRUE(rejected(":00000006FA\n", ":1: Intel HEX has no record type 06"));
    EXPECT_TRUE(rejected(":0100000400FB\n", ":1: a record of type 04 holds 2 bytes, not 1"));
    EXPECT_TRUE(rejected(":0100100009E6\n\n:0100100008E7\n", ":3: the record overlaps an earlier "
                                                             "one at 0x00000010"));
    EXPECT_TRUE(rejected(":02000004FFFFFC\n:02FFFF000102FD\n", ":2: the record runs past the end"));
    EXPECT_TRUE(rejected("S104123401B4\nS5030002FA\n", ":2: 2 data records are announced"));
    EXPECT_TRUE(rejected("S3030000FC\n", ":1: the record is too short for its address"));
    EXPECT_TRUE(rejected(":00000001FF\n", "no code or data"));
}

TEST_F(Records, NoTruncationPassesUnnoticed) {
    for (const std::string_view text : {kHex, kSRecords})
        for (size_t size = 1; size + 1 < text.size(); ++size)
            EXPECT_TRUE(rejected(text.substr(0, size), size < 10 ? "no whole" : "cut short"));
}

TEST_F(RawImage, IsPlacedByTheCaller) {
    const Image image = load("\xd7\x03\xc0\x08");
    EXPECT_EQ(image.format, ImageFormat::Raw);
    EXPECT_EQ(image.segmentsAt(0x4000), (Segments{{0x4000, {0xd7, 0x03, 0xc0, 0x08}}}));
    EXPECT_FALSE(image.entry);
}

TEST_F(RawImage, MayStartLikeText) {
    for (const std::string& code : {"\xd6\x73"s, "\xff\xfe\xd7\x03\xc0\x08"s, ":\x01\xc0\x08"s,
                                    "S1\xc0\x08"s, "\x7f\x45\xc0\x08"s})
        EXPECT_EQ(load(code).segments.at(0).bytes.size(), code.size());
}

TEST_F(WrongFile, IsNamedForWhatItIs) {
    EXPECT_TRUE(rejected("", "empty"));
    EXPECT_TRUE(rejected(" \r\n", "blank"));
    EXPECT_TRUE(rejected("#include <stdio.h>\n", "C source"));
    EXPECT_TRUE(rejected("mov r0, 1\n", "assembly source", "start.S"));
    EXPECT_TRUE(rejected("all: main.o\n", "this is text"));
    EXPECT_TRUE(rejected("\n<!DOCTYPE html>\n", "web page", "demo.elf"));
    EXPECT_TRUE(rejected("version https://git-lfs.github.com/spec/v1\n", "git lfs pull"));
    EXPECT_TRUE(rejected("!<arch>\n/", "library of object files"));
    EXPECT_TRUE(rejected("PK\3\4\1", "ZIP archive"));
    EXPECT_TRUE(rejected("RIFF\1\2\3\4WAVE", "WAV"));
    EXPECT_TRUE(rejected(std::string(257, '\1') + "ustar", "tar archive"));
    EXPECT_TRUE(rejected("\1\2\3\4", "not the format that its name says", "demo.ELF"));
    EXPECT_TRUE(rejected(std::string(512, '\xff'), "every byte is 0xff"));
    EXPECT_TRUE(rejected(std::string(512, '\0'), "every byte is 0x00"));
    EXPECT_TRUE(refuses([&] { loadImage(folder_.path()); }, "folder"));
    EXPECT_TRUE(refuses([&] { loadImage(folder_.pathOf("gone")); }, "gone: no such file"));
}

} // namespace
} // namespace tonebench
