#include "boards/registry.h"
#include "firmware/toolchain/builder/builder.h"
#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"

#include <gmock/gmock.h>

namespace tonebench {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr uint32_t kPioB = 0xffe02c00;
constexpr uint32_t kPioC = 0xffe03000;
constexpr uint32_t kPdsr = 0x3c;

/// Leaves PIOB in r0 and PIOC in r1, with PC0-7 as outputs.
constexpr std::string_view kPrologue = R"(
        .macro load reg, value
        mov     \reg, lo(\value)
        orh     \reg, hi(\value)
        .endm
        load    r0, 0xffe02c00
        load    r1, 0xffe03000
        mov     r2, 0xff
        st.w    r1[0x10], r2
        st.w    r1[0xa0], r2
)";

/// Sleeps, and counts the switches' edges on the LEDs.
constexpr std::string_view kEdgeCounter = R"(
        mov     r3, 0
        mtsr    4, r3
        load    r4, 0xfff00400
        mov     r5, handler
        st.w    r4[4 * 14], r5
        ld.w    r5, r0[0x4c]
        st.w    r0[0x40], r2
        csrf    16
idle:   sleep   1
        rjmp    idle
        .align  2
handler:
        ld.w    r5, r0[0x4c]
        sub     r3, -1
        st.w    r1[0x38], r3
        rete
)";

/// Shows RCAUSE on the LEDs.
constexpr std::string_view kShowResetCause = R"(
        load    r4, 0xfff00000
        ld.w    r5, r4[0xc0]
        st.w    r1[0x38], r5
)";
constexpr std::string_view kRest = "rest: rjmp rest\n";

class Stk1000Test : public testing::Test, protected Monitor {
protected:
    static const BoardInfo& info() {
        return *std::find_if(allBoards().begin(), allBoards().end(),
                             [](const BoardInfo& each) { return each.name == "stk1000"; });
    }
    static Image imageOf(std::vector<Segment> segments, std::optional<uint32_t> entry = {}) {
        Image image;
        image.path = "test.hex";
        image.format = ImageFormat::IntelHex;
        image.segments = std::move(segments);
        image.entry = entry;
        return image;
    }
    static Segment assemble(std::initializer_list<std::string_view> parts, uint32_t address = 0) {
        std::string source(kPrologue);
        for (const std::string_view part : parts)
            source += part;
        return {address, toolchain::buildFlat(source, address).bytes};
    }

    void build(const Settings& settings = {}) {
        board = info().create(settings, {});
        board->system().setMonitor(*this);
    }
    void boot(std::initializer_list<std::string_view> parts, const Settings& settings = {}) {
        build(settings);
        board->load(imageOf({assemble(parts)}));
        wait();
    }
    void wait(Time duration = 30 * kMillisecond) {
        board->system().runUntil(board->system().now() + duration);
        EXPECT_FALSE(board->system().halted().has_value());
    }
    Peripheral& block(uint32_t base) { return *board->system().bus().find(base)->peripheral; }
    unsigned leds() {
        unsigned lit = 0;
        for (size_t i = 0; i < 8; ++i)
            lit |= (board->indicator(i) > 0.5 ? 1U : 0U) << i;
        return lit;
    }
    void consoleWritten(std::string_view text) override { console += text; }

    std::unique_ptr<Board> board;
    std::string console;
};

TEST_F(Stk1000Test, DeclaresItsPanel) {
    ASSERT_EQ(info().controls.size(), 8U);
    ASSERT_EQ(info().indicators.size(), 8U);
    EXPECT_EQ(info().controls[7].name, "SW7");
    EXPECT_EQ(info().controls[7].key, "A");
    EXPECT_LT(info().indicators[7].area.x, info().indicators[0].area.x);
    EXPECT_THAT(std::string(info().drawingSvg), HasSubstr("</svg>"));
}

TEST_F(Stk1000Test, ReleasedSwitchesReadAsOnARealBoard) {
    build();
    EXPECT_EQ(block(kPioB).read(kPdsr), 0x7fcfffffU);
    EXPECT_EQ(leds(), 0U);
    build({{"switches", "pc"}, {"leds", "PB"}});
    EXPECT_EQ(block(kPioC).read(kPdsr), 0xffff3fffU);
    board->setControl(1, 1);
    EXPECT_EQ(block(kPioC).read(kPdsr), 0xffff3ffdU);
}

TEST_F(Stk1000Test, SwitchesFollowAPinList) {
    const unsigned pins[] = {8, 9, 10, 13, 14, 15, 16, 30};
    for (const char* list : {"PB8-10,PB13-16,PB30", "pb8-PB10, 13 14,15,16,30"}) {
        build({{"switches", list}});
        for (size_t i = 0; i < 8; ++i) {
            board->setControl(i, 1);
            EXPECT_EQ(block(kPioB).read(kPdsr), 0x7fcfffffU & ~(1U << pins[i]));
            board->setControl(i, 0);
        }
    }
}

TEST_F(Stk1000Test, BadSettingsNameTheCause) {
    const std::tuple<std::string, std::string, std::string> cases[] = {
        {"switches", "PC", "both on PC0"},
        {"switches", "PB0-6", "7 pins"},
        {"switches", "", "0 pins"},
        {"switches", "PF", "no pin 'PF0'"},
        {"switches", "0-7", "no pin '0'"},
        {"switches", "PB24-31", "no pin '31'"},
        {"switches", "PB0-6,PB3", "PB3 twice"},
        {"switches", "PB16-23", "holds PB20 low"},
        {"leds", "PC0-PD7", "spans two ports"},
        {"bounce", "often", "on, off or a time"},
        {"seed", "-1", "whole number"},
    };
    for (const auto& [name, value, cause] : cases) {
        const Settings settings{{name, value}};
        EXPECT_THAT([&] { build(settings); }, ThrowsMessage<InputError>(HasSubstr(cause)));
    }
}

TEST_F(Stk1000Test, APressWakesTheCoreAndLightsAnLed) {
    boot({kEdgeCounter}, {{"leds", "PC7-0"}});
    EXPECT_EQ(leds(), 0U);
    board->setControl(3, 1);
    wait();
    EXPECT_EQ(leds(), 0x80U);
    EXPECT_TRUE(board->system().diagnostics().warnings().empty());
}

TEST_F(Stk1000Test, BounceReachesTheFirmwareAndRepeatsAfterARestore) {
    boot({kEdgeCounter}, {{"bounce", "on"}});
    board->setControl(0, 1);
    const Snapshot pressed = board->system().savedState().save();
    wait();
    EXPECT_GE(leds(), 3U);
    const Snapshot settled = board->system().savedState().save();
    board->system().savedState().restore(pressed);
    wait();
    EXPECT_TRUE(board->system().savedState().save() == settled);
}

TEST_F(Stk1000Test, PressingASwitchOnAnOutputSuggestsTheOtherCabling) {
    boot({kRest}, {{"switches", "PC"}, {"leds", "PB"}});
    board->setControl(2, 1);
    ASSERT_EQ(board->system().diagnostics().warnings().size(), 1U);
    EXPECT_THAT(board->system().diagnostics().warnings()[0].message,
                HasSubstr("--set switches=PB --set leds=PC"));
}

TEST_F(Stk1000Test, TheWatchdogAndTheButtonRestartTheFirmware) {
    boot({kShowResetCause, R"(
        cp.w    r5, 1
        brne    rest
        load    r5, 0x55000a01
        st.w    r4[0xb0], r5
        load    r5, 0xaa000a01
        st.w    r4[0xb0], r5
        sleep   3
    )",
          kRest});
    EXPECT_EQ(leds(), 1U);
    wait(60 * kMillisecond); // The time-out is 62.5 ms.
    EXPECT_EQ(leds(), 8U);
    board->reset();
    wait();
    EXPECT_EQ(leds(), 4U);
}

TEST_F(Stk1000Test, TheConsoleWorksBothWays) {
    boot({R"(
        load    r4, 0xffe01000
        mov     r5, 0x8c0
        st.w    r4[0x04], r5
        mov     r5, 11
        st.w    r4[0x20], r5
        mov     r5, 0x50
        st.w    r4[0x00], r5
poll:   ld.w    r5, r4[0x14]
        bld     r5, 0
        brcc    poll
        ld.w    r5, r4[0x18]
        sub     r5, -1
        st.w    r4[0x1c], r5
        rjmp    poll
    )"});
    for (const char letter : std::string("HAL")) {
        EXPECT_TRUE(board->sendSerial(letter));
        EXPECT_FALSE(board->sendSerial(letter));
        wait(kMillisecond);
    }
    EXPECT_EQ(console, "IBM");
}

TEST_F(Stk1000Test, StartsAtTheResetVectorOrElseAtTheEntry) {
    const Segment shows = assemble({kShowResetCause, kRest}, 0x90000000);
    const Image images[] = {
        imageOf({shows}),
        imageOf({assemble({kRest}, 0x1000), shows}, shows.address),
        imageOf({assemble({kRest}, 0x24000000), assemble({kShowResetCause, kRest}, 0xa0000000)},
                0x24000000),
    };
    for (const Image& image : images) {
        build();
        board->load(image);
        wait();
        EXPECT_EQ(leds(), 1U);
        board->reset();
        wait();
        EXPECT_EQ(leds(), 4U);
    }
}

TEST_F(Stk1000Test, RefusesAnImageThatDoesNotFitAndLoadsNoneOfIt) {
    build();
    const Segment word{0, {1, 2, 3, 4}};
    for (const uint32_t address : {0x007ffffeU, 0x08000000U, 0x24007ffeU, 0xfff02000U}) {
        const Image image = imageOf({word, {address, word.bytes}});
        EXPECT_THAT([&] { board->load(image); }, ThrowsMessage<InputError>(HasSubstr("not fit")));
    }
    const Image noStart = imageOf({{0x100, word.bytes}}, 0x200);
    EXPECT_THAT([&] { board->load(noStart); }, ThrowsMessage<InputError>(HasSubstr("entry")));
    EXPECT_EQ(board->system().bus().memoryAt(0, 1)[0], 0xff);
}

} // namespace
} // namespace tonebench
