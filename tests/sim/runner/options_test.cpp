#include "firmware/toolchain/builder/builder.h"
#include "sim/kernel/error.h"
#include "sim/runner/firmware.h"
#include "tests/support/scratch_folder.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

TEST(RunOptions, TimesAreExact) {
    EXPECT_EQ(parseTime("2s"), 2 * kSecond);
    EXPECT_EQ(parseTime(" 1.5 s "), 1500 * kMillisecond);
    EXPECT_EQ(parseTime("250ms"), 250 * kMillisecond);
    EXPECT_EQ(parseTime(".1us"), 100 * kNanosecond);
    EXPECT_EQ(parseTime("3599.000000000001s"), 3599 * kSecond + 1);
    EXPECT_EQ(parseTime("0.5min"), 30 * kSecond);
    EXPECT_EQ(parseTime("0"), 0U);
    EXPECT_EQ(formatTime(1500 * kMicrosecond), "1.5 ms");
}

TEST(RunOptions, RefusesWhatIsNotATime) {
    for (const char* text : {"", "s", ".s", "2", "-1s", "1e3s", "nans", "1,5s", "2 parsecs", "1s1",
                             "99999999999s", "99999999999999999999999ns"})
        EXPECT_THROW(parseTime(text), InputError) << text;
}

TEST(RunOptions, ParsesPressesTextAndSettings) {
    const Press press = parsePress("SW7@500ms+0.1s");
    EXPECT_EQ(press.control, "SW7");
    EXPECT_EQ(press.at, 500 * kMillisecond);
    EXPECT_EQ(press.duration, 100 * kMillisecond);
    for (const char* text : {"SW7", "SW7@1s", "@1s+1s", "SW7+1s@1s", "SW7@1s+0s", "SW7@1s+"})
        EXPECT_THROW(parsePress(text), InputError) << text;

    EXPECT_EQ(parseSerialText(R"(a@b\x41\\\0\n@2s)").text, std::string("a@bA\\\0\n", 7));
    for (const char* text : {"help", R"(\q@1s)", R"(\x4@1s)", R"(\@1s)"})
        EXPECT_THROW(parseSerialText(text), InputError) << text;

    EXPECT_EQ(parseSetting("a=b=c").second, "b=c");
    EXPECT_THROW(parseSetting("=1"), InputError);
}

TEST(RunOptions, ParsesTurnsAndMoves) {
    const Turn turn = parseTurn("2.KNOB3=-4@1s+500ms");
    EXPECT_EQ(std::tie(turn.control, turn.detents, turn.at, turn.duration),
              std::make_tuple("2.KNOB3", -4, kSecond, 500 * kMillisecond));
    EXPECT_EQ(parseTurn("K=+2@1s").detents, 2);
    for (const char* text : {"K", "K=1", "K@1s+1s", "=1@1s", "K=@1s", "K=1.5@1s", "K=+-1@1s",
                             "K=1@1s+0s", "K=10001@1s", "K=-2147483648@1s", "K=99999999999@1s"})
        EXPECT_THROW(parseTurn(text), InputError) << text;

    const Move move = parseMove("JOYY=-0.5@1s");
    EXPECT_EQ(std::tie(move.control, move.to, move.at), std::make_tuple("JOYY", -0.5, kSecond));
    for (const char* text : {"Y=1", "Y@1s", "Y=1.01@1s", "Y=nan@1s", "Y=up@1s", "Y=1@1s+1s"})
        EXPECT_THROW(parseMove(text), InputError) << text;
}

class CatalogueTest : public testing::Test {
protected:
    CatalogueTest() : boards_(2) {
        boards_[0].name = "one";
        boards_[1].name = "two";
        boards_[1].elfMachine = 0x18ad;
        std::filesystem::create_directory(folder_.path() / "two");
        bundle("alpha");
        bundle("demo");
    }
    void bundle(const std::string& name) {
        const std::vector<uint8_t> elf = toolchain::buildElf(".global _start\n_start: nop\n");
        folder_.write("two/" + name + ".elf", std::string(elf.begin(), elf.end()));
    }

    ScratchFolder folder_;
    std::vector<BoardInfo> boards_;
    Catalogue catalogue_{boards_, folder_.path()};
};

TEST_F(CatalogueTest, ReadsTheNotesBesideBundledFirmware) {
    folder_.write("two/demo.yaml",
                  "description: A tone\ntry: [Press it]\nstarved: n == 0\n"
                  "tour: [SW7@200ms+400ms, turn: K=2@1s, move: Y=1@1s]\ntour_for: 2s\n");
    const std::vector<BundledFirmware> all = catalogue_.bundled();
    ASSERT_EQ(all.size(), 2U);
    EXPECT_EQ(all[1].description, "A tone");
    EXPECT_EQ(all[1].thingsToTry.at(0), "Press it");
    EXPECT_EQ(all[1].starved, "n == 0");
    EXPECT_EQ(all[1].tour.presses.at(0).duration, 400 * kMillisecond);
    EXPECT_EQ(all[1].tour.turns.at(0).detents, 2);
    EXPECT_EQ(all[1].tour.moves.at(0).to, 1);
    EXPECT_EQ(all[1].tourDuration, 2 * kSecond);

    folder_.write("two/demo.yaml", "tour: [");
    EXPECT_THROW(catalogue_.bundled(), InputError);
}

TEST_F(CatalogueTest, ABundledNameChoosesItsBoard) {
    EXPECT_EQ(catalogue_.open("Alpha").board->name, "two");
    EXPECT_THROW(catalogue_.open("demo", "one"), InputError);
    EXPECT_THROW(catalogue_.open("demo", "three"), InputError);
    EXPECT_THROW(catalogue_.open("dome"), InputError);
}

TEST_F(CatalogueTest, TheDefaultIsTheJukeboxOrElseTheDemo) {
    EXPECT_EQ(catalogue_.open("").path.stem(), "demo");
    bundle("jukebox");
    EXPECT_EQ(catalogue_.open("").path.stem(), "jukebox");
}

TEST_F(CatalogueTest, AnElfFileChoosesItsBoardByArchitecture) {
    EXPECT_EQ(catalogue_.open(folder_.pathOf("two/demo.elf")).board->name, "two");
    EXPECT_THROW(catalogue_.open(folder_.pathOf("two/demo.elf"), "one"), InputError);
}

TEST_F(CatalogueTest, ARawImageNeedsItsBoardNamed) {
    const std::string path = folder_.write("a.bin", std::string("\xe0\x8f\0\0", 4));
    EXPECT_THROW(catalogue_.open(path), InputError);
    EXPECT_EQ(catalogue_.open(path, "ONE").board, boards_.data());
}

TEST_F(CatalogueTest, CodeForASoftProcessorIsRefusedByName) {
    const auto refusalOf = [this](std::string_view code, const std::string& board) {
        try {
            catalogue_.open(folder_.write("a.bin", code), board);
        } catch (const InputError& error) {
            return std::string(error.what());
        }
        return std::string();
    };
    // movia r2, 0xff200040, and li t0, 0xff200040
    const std::string_view nios2("\x34\xc8\xbf\x00\x04\x10\x80\x10", 8);
    const std::string_view riscV("\xb7\x02\x20\xff\x93\x82\x02\x04", 8);
    for (const char* board : {"", "one"}) {
        EXPECT_NE(refusalOf(nios2, board).find("for Nios II; build it"), std::string::npos);
        EXPECT_NE(refusalOf(riscV, board).find("for RISC-V; build it"), std::string::npos);
    }
    EXPECT_EQ(refusalOf(nios2.substr(0, 4), "one"), "");
}

TEST_F(CatalogueTest, ABoardThatKnowsItsImagesTakesThemAndLeavesTheOthers) {
    boards_[0].recognizes = [](const Image& image) {
        return image.segments.at(0).bytes.at(0) == 1;
    };
    EXPECT_EQ(catalogue_.open(folder_.write("a.bin", "\1\2\3\4")).board->name, "one");
    const std::string other = folder_.write("b.bin", "\2\2\3\4");
    EXPECT_EQ(catalogue_.open(other).board->name, "two");
    EXPECT_EQ(catalogue_.open(other, "one").board->name, "one");
}

} // namespace
} // namespace tonebench
