#include "sim/formats/variable.h"

#include "image_fixture.h"

namespace tonebench {
namespace {

std::vector<std::string> compiledPrograms() {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(COMPILED_PROGRAMS))
        names.push_back(entry.path().stem());
    std::sort(names.begin(), names.end());
    return names;
}

/// The expected values are those written in program/main.c.
class CompiledProgram : public testing::TestWithParam<std::string> {
protected:
    double initialValue(std::string_view expression) const {
        const Variable variable = findVariable(image_, expression);
        for (const Segment& segment : image_.segments)
            if (variable.address >= segment.address && variable.address < segment.end())
                return variable.decode(&segment.bytes[variable.address - segment.address]);
        throw std::out_of_range("the variable is not in the image");
    }

    testing::AssertionResult rejected(std::string_view expression, std::string_view words) const {
        return refuses([&] { findVariable(image_, expression); }, words);
    }

    Image image_ = loadImage(COMPILED_PROGRAMS "/" + GetParam() + ".elf");
};

TEST_P(CompiledProgram, NumbersHaveTheirTypes) {
    EXPECT_EQ(initialValue("position"), -2048);
    EXPECT_EQ(initialValue("ticks"), 4e9);
    EXPECT_EQ(initialValue("tempo"), 92.5);
    EXPECT_EQ(initialValue("total"), -5e9);
    EXPECT_EQ(initialValue("wave"), 7);
    EXPECT_TRUE(findVariable(image_, "wave").typeKnown);
}

TEST_P(CompiledProgram, ElementsAndMembersAreFound) {
    EXPECT_EQ(initialValue("table[1][2]"), -6);
    EXPECT_EQ(initialValue("table[ 0 ][0x1]"), 2);
    EXPECT_EQ(initialValue("voices[2].note"), -12);
    EXPECT_EQ(initialValue("voices[2].phase"), 60000);
    EXPECT_EQ(initialValue("voices[2].gain"), 0.25);
    EXPECT_EQ(initialValue("voices[2].raw"), 0x3e800000);
    EXPECT_EQ(initialValue("voices[2].on"), 1);
    EXPECT_EQ(initialValue("voices[2].detune"), -7);
    EXPECT_EQ(initialValue("voices[2].length"), 5000);
    EXPECT_EQ(initialValue("voices[2].next"), findVariable(image_, "voices[1].note").address);
}

TEST_P(CompiledProgram, StaticsAreFound) {
    EXPECT_EQ(initialValue("level"), 200);
    EXPECT_EQ(initialValue("calls"), 41);
    EXPECT_EQ(initialValue("main.c:shared"), 1);
    EXPECT_EQ(initialValue("other.c:shared"), 2);
    EXPECT_TRUE(rejected("shared", "write 'main.c:shared' or 'other.c:shared'"));
}

TEST_P(CompiledProgram, ListsTheNumbers) {
    EXPECT_EQ(
        scalarVariableNames(image_),
        (std::vector<std::string>{"calls", "level", "lineOfNext", "main.c:shared", "other.c:shared",
                                  "position", "tempo", "ticks", "total", "wave"}));
}

TEST_P(CompiledProgram, MistakesAreExplained) {
    EXPECT_TRUE(rejected("postion", "did you mean 'position'?"));
    EXPECT_TRUE(rejected("zzzzzz", "no variable 'zzzzzz'"));
    EXPECT_TRUE(rejected("other.c:level", "no variable 'level' in other.c"));
    EXPECT_TRUE(rejected("next", "is a function"));
    EXPECT_TRUE(rejected("table[1]", "as in 'table[1][0]'"));
    EXPECT_TRUE(rejected("table[2][0]", "the last is 1"));
    EXPECT_TRUE(rejected("table[i]", "not an index"));
    EXPECT_TRUE(rejected("table[1", "not an index"));
    EXPECT_TRUE(rejected("voices[0]", "note, phase, gain, raw, on"));
    EXPECT_TRUE(rejected("voices[0].pitch", "no member 'pitch'"));
    EXPECT_TRUE(rejected("ticks.low", "not a struct"));
    EXPECT_TRUE(rejected("ticks[0]", "not an array"));
    EXPECT_TRUE(rejected("", "not a variable"));
}

TEST_P(CompiledProgram, WithoutTypesANumberIsSigned) {
    image_.debug = {};
    EXPECT_EQ(initialValue("level"), 200 - 256);
    EXPECT_FALSE(findVariable(image_, "level").typeKnown);
    EXPECT_TRUE(rejected("table", "takes 12 bytes"));
    EXPECT_TRUE(rejected("table[0]", "-g"));
    image_.symbols.clear();
    EXPECT_TRUE(rejected("level", "no symbols"));
}

TEST_P(CompiledProgram, EveryByteOfAFunctionHasItsLine) {
    const Symbol& next = *image_.findSymbol("next");
    const std::string place = fmt::format("(main.c:{})", initialValue("lineOfNext"));
    EXPECT_EQ(image_.describeAddress(next.address), "next " + place);
    for (uint32_t offset = 1; offset < next.size; ++offset)
        EXPECT_EQ(image_.describeAddress(next.address + offset),
                  fmt::format("next+{:#x} {}", offset, place));
    const std::optional<SourceLine> other =
        image_.sourceLineAt(image_.findSymbol("other")->address);
    EXPECT_TRUE(std::filesystem::exists(other.value_or(SourceLine{}).file));
    EXPECT_FALSE(image_.sourceLineAt(image_.findSymbol("ticks")->address));
}

INSTANTIATE_TEST_SUITE_P(Dwarf, CompiledProgram, testing::ValuesIn(compiledPrograms()),
                         [](const auto& program) { return program.param; });

} // namespace
} // namespace tonebench
