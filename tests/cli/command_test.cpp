#include "firmware/toolchain/builder/builder.h"
#include "sim/formats/input_file.h"
#include "tests/support/scratch_folder.h"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>

namespace tonebench {
namespace {

using Json = nlohmann::json;

/// Prints a line through newlib's write call.
constexpr std::string_view kGreeting = R"(
        rjmp    1f
text:   .ascii  "hello\n"
1:      mov     r12, 1
        mov     r11, text
        mov     r10, 6
        mov     r8, 4
        breakpoint
        nop
        nop
)";

/// Swallows keys for 0.1 s or more, as a boot loader's countdown does, and then echoes them.
constexpr std::string_view kEcho = R"(
        .equ    USART1, 0xffe01000
        mov     r0, lo(USART1)
        orh     r0, hi(USART1)
        mov     r1, 0x8c0
        st.w    r0[0x04], r1        /* MR: 8 bits, no parity */
        mov     r1, 11
        st.w    r0[0x20], r1        /* BRGR */
        mov     r1, 0x50
        st.w    r0[0x00], r1        /* CR: RXEN, TXEN */
        mov     r2, 500000
1:      ld.w    r1, r0[0x18]
        sub     r2, 1
        brne    1b
2:      ld.w    r1, r0[0x14]
        andl    r1, 3, COH
        cp.w    r1, 3
        brne    2b
        ld.w    r1, r0[0x18]
        st.w    r0[0x1c], r1
        rjmp    2b
)";

testing::AssertionResult contains(const std::string& text, std::string_view part) {
    if (text.find(part) != std::string::npos)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << "no '" << part << "' in: " << text;
}

class CommandTest : public testing::Test {
protected:
    struct Outcome {
        int status = 0;
        std::string out;
        std::string err;
    };

    /// Shell text that runs the command in the scratch folder, with no display.
    std::string shellLine(const std::string& arguments, const std::string& before) const {
        return fmt::format("cd '{0}' && export XDG_CACHE_HOME='{0}' && "
                           "unset DISPLAY WAYLAND_DISPLAY QT_QPA_PLATFORM && exec </dev/null && "
                           "{1} exec '{2}' {3} 2>err",
                           folder_.path().string(), before, TONEBENCH_PROGRAM, arguments);
    }
    Outcome tonebench(const std::string& arguments, const std::string& before = {}) const {
        const int status = folder_.run(shellLine(arguments, before) + " >out");
        return {status, read("out"), read("err")};
    }
    std::string read(std::string_view name) const { return folder_.read(name); }
    Json report() const { return Json::parse(read("r.json")); }
    size_t framesOf(std::string_view name) const {
        const std::string wav = read(name);
        return (wav.size() - wav.find("data") - 8) / 4;
    }
    std::string build(const std::string& source) const {
        const auto elf = toolchain::buildElf(".global _start\n_start:\n" + source);
        folder_.write("a.elf", std::string(elf.begin(), elf.end()));
        return read("a.elf");
    }

    ScratchFolder folder_;
};

TEST_F(CommandTest, DescribesItselfOnStandardOutput) {
    for (const auto& [arguments, text] : {std::pair{"--version", "tonebench 0."},
                                          {"--help", "list"},
                                          {"run --help", "--starved"},
                                          {"list", "stk1000"},
                                          {"list", "demo"},
                                          {"list STK1000", "SW7"},
                                          {"list stk1000", "LED0"},
                                          {"list stk1000", "bounce"}}) {
        const Outcome outcome = tonebench(arguments);
        EXPECT_EQ(outcome.status, 0) << arguments;
        EXPECT_TRUE(contains(outcome.out, text));
        EXPECT_EQ(outcome.err, "");
    }
}

TEST_F(CommandTest, BadInputGetsOneLineAndStatusTwo) {
    const std::string elf = build("rjmp _start\n");
    folder_.write("cut.elf", elf.substr(0, 60));
    folder_.write("other.elf", std::string(elf).replace(18, 2, std::string("\0\xf3", 2)));
    folder_.write("empty.bin", "");
    const std::string run = "run --headless --for 1ms ";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"demo", "tonebench run demo"},
        {"--loud", "--loud"},
        {"list amiga", "stk1000"},
        {"run", "tonebench list"},
        {"run demo", "--headless"},
        {"run demo --headless --for", "--for"},
        {"run demo --headless --for 2", "2ms"},
        {"run demo --headless --for soon", "250ms"},
        {"run demo --headless --for=-1s", "negative"},
        {run + "demo --starved 1 == 2", "quote"},
        {run + "dmeo", "demo"},
        {run + "missing.elf", "missing.elf"},
        {run + "cut.elf", "cut.elf"},
        {run + "other.elf", "RISC-V"},
        {run + "empty.bin", "empty"},
        {run + "'" TONEBENCH_PROGRAM "'", "not firmware"},
        {run + "demo --loud", "--loud"},
        {run + "demo --board amiga", "stk1000"},
        {run + "demo --set colour=red", "bounce"},
        {run + "demo --set switches=PZ", "PZ"},
        {run + "demo --set bounce", "KEY=VALUE"},
        {run + "demo --press SW8@1s+1s", "SW7"},
        {run + "demo --press SW1@1s", "NAME@TIME+TIME"},
        {run + "demo --press 'S\nW@1s+1s'", "SW7"},
        {run + "demo --serial help", "TEXT@TIME"},
        {run + "demo --engine steam", "interpreter"},
        {run + "demo --probe nothing_at_all", "nothing_at_all"},
        {run + "demo --starved '1 = 2'", "=="},
        {run + "demo --wav ''", "--wav"},
        {run + "demo --wav nowhere/a.wav", "nowhere"},
        {run + "demo --report nowhere/r.json", "nowhere"},
        {run + "demo --screenshot nowhere/a.png", TONEBENCH_GUI ? "nowhere" : "--screenshot"},
        {run + "a.elf --wav ./a.elf", "overwritten"},
    };
    for (const auto& [arguments, hint] : cases) {
        const Outcome outcome = tonebench(arguments);
        EXPECT_EQ(outcome.status, 2) << arguments;
        EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1) << outcome.err;
        EXPECT_TRUE(contains(outcome.err, hint)) << arguments;
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_TRUE(read("a.elf") == elf);
}

TEST_F(CommandTest, SpeedOptionsChangeNoResult) {
    const auto play = [this](const std::string& speed) {
        const Outcome outcome = tonebench("run --press sw7@50ms+100ms --press SW3@100ms+100ms demo "
                                          "--headless --for 250ms --wav a.wav --report r.json " +
                                          speed);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        Json results = report();
        results.erase("host_seconds");
        return std::pair(results, read("a.wav"));
    };
    const auto [results, sound] = play("");
    EXPECT_EQ(framesOf("a.wav"), 12'000U);
    EXPECT_NE(sound.find_first_not_of('\0', 100), std::string::npos);
    EXPECT_EQ(results["seconds"], 0.25);
    EXPECT_NEAR(results["cpu"]["cycles"].get<double>(), 5e6, 100);
    EXPECT_GT(results["audio"]["samples"], 1000);
    EXPECT_EQ(results["audio"]["underruns"], 0);
    EXPECT_EQ(results["warnings"], Json::array());
    for (const char* speed :
         {"--no-idle-skip", "--engine interpreter", "--engine interpreter --no-idle-skip"}) {
        const auto other = play(speed);
        EXPECT_EQ(other.first, results) << speed;
        EXPECT_TRUE(other.second == sound) << speed;
    }
}

TEST_F(CommandTest, PassesOnTheFirmwaresOutputAndExitCode) {
    for (const int code : {0, 7}) {
        build(fmt::format("{}mov r12, {}\nmov r8, 13\nbreakpoint\n", kGreeting, code));
        const Outcome outcome = tonebench("run a.elf --headless --report r.json");
        EXPECT_EQ(outcome.status, code == 0 ? 0 : 1) << outcome.err;
        EXPECT_EQ(outcome.out, "hello\n");
        EXPECT_EQ(report()["stop"]["reason"], "exit");
        EXPECT_EQ(report()["stop"]["code"], code);
    }
}

TEST_F(CommandTest, AFaultShowsTheSourceLineAndTheRegisters) {
    // It runs in the uncached window, away from the addresses that it was linked for.
    build("orh r3, 0xd123\nld.w r0, r3\n");
    const Outcome outcome = tonebench("run a.elf --headless --for 1s --report r.json");
    EXPECT_EQ(outcome.status, 1);
    for (const char* text : {"firmware fault", "program.s:4", "ld.w", "d1230000"})
        EXPECT_TRUE(contains(outcome.err, text));
    EXPECT_EQ(report()["stop"]["reason"], "fault");
}

TEST_F(CommandTest, TypesStandardInputOnceTheFirmwareWaitsForIt) {
    build(std::string(kEcho));
    folder_.write("keys", "one\ntwo\nend");
    EXPECT_EQ(tonebench("run a.elf --headless --for 2s <keys").out, "one\ntwo\nend");
    EXPECT_EQ(
        tonebench(R"(run a.elf --headless --for 2s --serial 'lost@0' --serial 'hi\n@1.9s')").out,
        "hi\n");
}

TEST_F(CommandTest, AnIdlePipeDoesNotHoldTheRunUp) {
    EXPECT_EQ(tonebench("run demo --headless --for 100ms <>pipe", "mkfifo pipe &&").status, 0);
}

TEST_F(CommandTest, SaysWhenTheSoundIsTooFaintToHear) {
    // ARM code that feeds the DE1-SoC's 32-bit converter 2^23 and -2^23 in turn, which is -48 dB.
    std::string code;
    for (const uint32_t word : {0xe3a004ffU, 0xe3800602U, 0xe3800a03U, 0xe3a01502U, 0xe5801048U,
                                0xe580104cU, 0xe2611000U, 0xeafffffbU})
        for (const unsigned shift : {0, 8, 16, 24})
            code += static_cast<char>(word >> shift);
    folder_.write("a.bin", code);
    const std::string run = "run a.bin --board de1soc --headless --for 20ms";
    EXPECT_TRUE(contains(tonebench(run).err, "faint, at -48 dB of full scale; --set audio_gain"));
    EXPECT_FALSE(contains(tonebench(run + " --set audio_gain=30").err, "faint"));

    code[4 * 4 + 1] = 0x20; // The left channel gets r2, which is 0, in place of r1.
    folder_.write("a.bin", code);
    EXPECT_TRUE(contains(tonebench(run).err, "faint, at -48 dB"));
}

TEST_F(CommandTest, ASignalLeavesCompleteFiles) {
    build(std::string(kGreeting) + "2: rjmp 2b\n");
    for (const int signal : {SIGINT, SIGTERM}) {
        FILE* output = popen(
            shellLine("run a.elf --headless --wav a.wav --report r.json", "echo $$ &&").c_str(),
            "r");
        ASSERT_NE(output, nullptr);
        std::array<char, 64> process{};
        std::array<char, 64> greeting{};
        ASSERT_NE(std::fgets(process.data(), process.size(), output), nullptr);
        ASSERT_NE(std::fgets(greeting.data(), greeting.size(), output), nullptr);
        kill(std::stoi(process.data()), signal);
        EXPECT_EQ(pclose(output), 0);
        EXPECT_EQ(report()["stop"]["reason"], "user");
        EXPECT_NEAR(framesOf("a.wav"), report()["seconds"].get<double>() * 48'000, 1);
    }
}

TEST_F(CommandTest, WithoutADisplayItPlaysTheTourIntoFiles) {
    const Outcome outcome = tonebench("");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    int files = 0;
    for (const auto& file : std::filesystem::directory_iterator(folder_.path() / "tonebench")) {
        EXPECT_TRUE(contains(outcome.err, file.path().string()));
        const std::string bytes = readFile(file.path());
        EXPECT_TRUE(bytes.starts_with(file.path().extension() == ".png" ? "\x89PNG" : "RIFF"));
        EXPECT_NE(bytes.find_first_not_of('\0', 100), std::string::npos);
        ++files;
    }
    EXPECT_EQ(files, TONEBENCH_GUI ? 2 : 1);
}

} // namespace
} // namespace tonebench
