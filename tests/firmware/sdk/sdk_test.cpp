#include "sim/audio/signal_analysis.h"
#include "sim/formats/input_file.h"
#include "tests/support/scratch_folder.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstring>
#include <fstream>

namespace tonebench {
namespace {

using testing::HasSubstr;

class SdkTest : public testing::Test {
protected:
    /// Runs shell text in the scratch folder, where $build and $programs name those folders and
    /// Tonebench is not on PATH. Returns the exit status.
    int shell(std::string_view text) const {
        return folder_.run(
            fmt::format("build='{}' programs='{}' cmake='{}' && export PATH=/usr/bin:/bin && "
                        "unset MAKEFLAGS CC CFLAGS LDFLAGS && ({}) </dev/null >out 2>err",
                        BUILD_FOLDER, PROGRAMS_FOLDER, CMAKE_PROGRAM, text));
    }
    int tonebench(std::string_view arguments) const {
        return shell(fmt::format(R"("$build/bin/tonebench" {})", arguments));
    }
    std::string read(std::string_view name) const { return folder_.read(name); }

    void expectSameAsHost(std::string_view name, int leastLines) const {
        ASSERT_EQ(shell(fmt::format(R"("$programs/{}" >host)", name)), 0);
        ASSERT_EQ(tonebench(fmt::format(R"(run "$programs/{}.elf" --headless --for 5000s)", name)),
                  0)
            << read("err");
        std::ifstream host(folder_.pathOf("host"));
        std::ifstream board(folder_.pathOf("out"));
        int lines = 0;
        for (std::string expected, actual; std::getline(host, expected); ++lines) {
            ASSERT_TRUE(std::getline(board, actual)) << "no line for " << expected;
            ASSERT_EQ(actual, expected) << "line " << lines + 1;
        }
        EXPECT_EQ(board.peek(), EOF);
        EXPECT_GE(lines, leastLines);
    }

    /// In the order of board.c.
    enum BoardCase : uint8_t { kMemory, kInterrupts, kException, kBadLine, kAssertion, kTimeOfDay };
    int runOnBoard(BoardCase which) const {
        return tonebench(fmt::format(R"(run "$programs/board.elf" --headless --for 3s )"
                                     "--press SW{}@0s+1s",
                                     int{which}));
    }

    /// Of the left channel, or 0 for silence.
    double pitchOf(std::string_view name, double fromSeconds, double toSeconds) const {
        constexpr double kRate = 48'000;
        const std::string wav = read(name);
        const size_t data = wav.find("data") + 8;
        std::vector<float> samples;
        for (auto frame = static_cast<size_t>(fromSeconds * kRate); frame < toSeconds * kRate;
             ++frame) {
            int16_t sample = 0;
            std::memcpy(&sample, &wav.at(data + 4 * frame), sizeof sample);
            samples.push_back(sample / 32768.0F);
        }
        return estimatePitch(samples, kRate).value_or(0);
    }

    ScratchFolder folder_;
};

using LongSdkTest = SdkTest;

TEST_F(SdkTest, ArithmeticIsTheHostsToTheBit) {
    expectSameAsHost("arithmetic", 48'000);
}

TEST_F(LongSdkTest, ArithmeticIsTheHostsOnManyMoreOperands) {
    expectSameAsHost("more_arithmetic", 300'000);
}

TEST_F(SdkTest, CLibraryAgreesWithTheHosts) {
    expectSameAsHost("library", 80);
}

TEST_F(SdkTest, EveryLibraryFunctionLinks) {
    folder_.write("main.c", "int main(void) { return 0; }");
    for (const char* library : {"-lc", "-lm", "-lgcc"})
        EXPECT_EQ(shell(fmt::format(R"("$build/bin/tonebench-avr32-cc" main.c )"
                                    "-Wl,--whole-archive {} -Wl,--no-whole-archive",
                                    library)),
                  0)
            << read("err");
}

TEST_F(SdkTest, HeapEndsWhereTheStackBegins) {
    EXPECT_EQ(runOnBoard(kMemory), 1);
    // The stack is the top 4 KB of SRAM, from 0x24007000, and the heap's last kilobyte is below it.
    EXPECT_EQ(read("out"), fmt::format("data 1234, bss 0, stack 24007\n"
                                       "heap ends {:x}, Not enough space\nfile 0\n",
                                       0x24006c00 >> 10));
    EXPECT_THAT(read("err"), HasSubstr("42"));
}

TEST_F(SdkTest, HandlersShareAGroupAndNestByLevel) {
    EXPECT_EQ(runOnBoard(kInterrupts), 0) << read("err");
    // 42 ms hold ten periods of 4 ms.
    EXPECT_EQ(read("out"), "level 1: 10 slow, 1 nested, 1\n"
                           "level 2: 10 slow, 2 nested, 1\n"
                           "level 3: 10 slow, 3 nested, 1\n");
}

TEST_F(SdkTest, ExceptionsAndBadArgumentsEndAtABreakpoint) {
    for (const BoardCase which : {kException, kBadLine}) {
        EXPECT_EQ(runOnBoard(which), 1);
        EXPECT_THAT(read("err"), HasSubstr("breakpoint"));
        EXPECT_THAT(read("err"), HasSubstr("vectors.S:"));
    }
}

TEST_F(SdkTest, FailedAssertionNamesItselfAndFailsTheRun) {
    EXPECT_EQ(runOnBoard(kAssertion), 1);
    EXPECT_THAT(read("out"), HasSubstr(R"(assertion "ticks[0] == 1" failed)"));
}

TEST_F(SdkTest, ClocksCountSimulatedTime) {
    EXPECT_EQ(runOnBoard(kTimeOfDay), 0);
    EXPECT_EQ(read("out"), "1 s\n");
}

TEST_F(SdkTest, NewProjectBuildsBeepsAndPlaysTheSwitches) {
    ASSERT_EQ(tonebench("new STK1000 'my songs/beep'"), 0) << read("err");
    EXPECT_THAT(read("out"), HasSubstr("cd 'my songs/beep'\n  make run\n"));
    ASSERT_EQ(shell("make -C 'my songs/beep' wav"), 0) << read("err");
    EXPECT_THAT(read("out"), HasSubstr("Hello from the STK1000"));
    EXPECT_THAT(read("err"), testing::Not(HasSubstr("warning")));
    EXPECT_NEAR(pitchOf("my songs/beep/firmware.wav", 0.1, 0.4), 440, 0.5);
    EXPECT_EQ(pitchOf("my songs/beep/firmware.wav", 1.5, 1.9), 0);

    ASSERT_EQ(tonebench("run my*/beep/firmware.elf --headless --for 2s --press SW7@1s+1s --wav c"),
              0);
    EXPECT_NEAR(pitchOf("c", 1.2, 1.8), 261.63, 0.5);
}

TEST_F(SdkTest, NewProjectsVariablesCanBeWatched) {
    ASSERT_EQ(tonebench("new stk1000 ."), 0);
    ASSERT_EQ(shell("make"), 0) << read("err");
    // Only the debugging information tells an array's elements apart.
    EXPECT_EQ(tonebench("run firmware.elf --headless --for 10ms --probe 'kScale[1]'"), 0)
        << read("err");
}

TEST_F(SdkTest, NewProjectFindsAnInstallationWithAnAwkwardName) {
    ASSERT_EQ(shell(R"(home='tools #1 $x' && mkdir -p "$home/bin" && ln -s "$build/share" "$home" &&
                       cp "$build/bin/tonebench" "$home/bin" &&
                       ln -s "$build/bin/tonebench-avr32-cc" "$home/bin" &&
                       "$home/bin/tonebench" new stk1000 beep && make -C beep)"),
              0)
        << read("err");
}

TEST_F(SdkTest, NewProjectOverwritesNothing) {
    folder_.write("main.c", "mine");
    EXPECT_EQ(tonebench("new stk1000 ."), 2);
    EXPECT_THAT(read("err"), HasSubstr("main.c' is already there"));
    EXPECT_EQ(read("main.c"), "mine");
    EXPECT_FALSE(exists(folder_.path() / "Makefile"));

    for (const auto& [arguments, message] :
         {std::pair{"new stk1000 main.c", "cannot make the folder"},
          {"new stk9 beep", "there is no board 'stk9'"},
          {"new stk1000", "name a board and a folder"}}) {
        EXPECT_EQ(tonebench(arguments), 2);
        EXPECT_THAT(read("err"), HasSubstr(message));
    }
    EXPECT_FALSE(exists(folder_.path() / "beep"));
}

TEST_F(SdkTest, ToolchainFileBuildsACMakeProject) {
    folder_.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\n"
                                    "project(root C ASM)\n"
                                    "add_library(two STATIC two.S)\n"
                                    "add_executable(root root.c)\n"
                                    "target_link_libraries(root two m)\n");
    folder_.write("two.S", "#define TWO 2\n.global two\ntwo: mov r12, TWO\n retal r12\n");
    folder_.write("root.c", "#include <math.h>\n#include <stdio.h>\nint two(void);\n"
                            "int main(void) { printf(\"%.5f\", sqrt(two())); }\n");
    ASSERT_EQ(shell(R"("$cmake" -B b -DCMAKE_BUILD_TYPE=Release )"
                    R"(--toolchain "$build/share/tonebench/sdk/stk1000/toolchain.cmake" && )"
                    R"("$cmake" --build b)"),
              0)
        << read("out") << read("err");
    EXPECT_EQ(tonebench("run b/root.elf --headless --for 1s"), 0);
    EXPECT_EQ(read("out"), "1.41421");
}

} // namespace
} // namespace tonebench
